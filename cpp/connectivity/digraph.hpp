// An oriented multigraph, and Menger's theorem on it. To send a unit along a path is to reverse the path, so the
// orientation is its own residual graph. Reversals are logged, and `keep` takes the latest ones back.
//
// The caller keeps the number of copies of all edges together within 2^61.
#pragma once

#include <cstdint>
#include <vector>

#include "../adjacency.hpp"

namespace decmin {

using Amount = std::int64_t;

// One side of a cut. The arcs that count enter `nodes` if `inward`, and leave them otherwise.
struct Side {
  std::vector<Node> nodes;
  bool inward = true;
};

// A breadth-first search that costs only what it visits. An inward search goes against the arcs.
class Search {
 public:
  explicit Search(Node nodes) : visit_(nodes, 0), parent_(nodes) {}

  void start(Node node, bool inward) {
    ++round_, next_ = 0;
    side_.nodes.clear(), side_.inward = inward;
    add(node, {node, 0});
  }

  void add(Node node, Link parent) { visit_[node] = round_, parent_[node] = parent, side_.nodes.push_back(node); }
  bool has(Node node) const { return visit_[node] == round_; }
  bool exhausted() const { return next_ == side_.nodes.size(); }
  Node front() const { return side_.nodes[next_]; }
  Node pop() { return side_.nodes[next_++]; }
  const Side& side() const { return side_; }

  // Appends the halves between a visited node and the start.
  void trace(Node node, std::vector<Half>& halves) const {
    for (; parent_[node].to != node; node = parent_[node].to) halves.push_back(parent_[node].half);
  }

 private:
  std::vector<std::uint64_t> visit_;
  std::vector<Link> parent_;
  std::uint64_t round_ = 0;
  std::size_t next_ = 0;
  Side side_;
};

class Digraph {
 public:
  // Of edge e, `along[e]` copies point at its head and `against[e]` at its tail.
  Digraph(const Graph& graph, View<Amount> along, View<Amount> against, Poll& poll)
      : nodes(graph.nodes),
        copies(2 * graph.arcs),
        links_(
            graph, [](Half) { return true; }, poll),
        from_(nodes),
        to_(nodes),
        drawn_(nodes, 0) {
    for (std::size_t arc = 0; arc < graph.arcs; ++arc) copies[2 * arc] = along[arc], copies[2 * arc + 1] = against[arc];
  }

  const Node nodes;
  Buffer<Amount> copies;  // for each half
  Side cut;               // a minimum cut, once `push` or `pull` has fallen short

  // Visits the neighbours of the search's next node, and returns the first new one that is `wanted`, or -1.
  template <class Wanted>
  Node expand(Search& search, Wanted wanted, Poll& poll) {
    Node node = search.pop();
    Half turn = search.side().inward;
    poll.tick(1 + links_[node].size());
    for (Link link : links_[node]) {
      if (search.has(link.to) || copies[link.half ^ turn] == 0) continue;
      search.add(link.to, {node, link.half ^ turn});
      if (wanted(link.to)) return link.to;
    }
    return -1;
  }

  void expand(Search& search, Poll& poll) {
    expand(search, [](Node) { return false; }, poll);
  }

  // The nodes that this one reaches, or if `inward` those that reach it, nearest first.
  const Side& reach(Node node, bool inward, Poll& poll) {
    for (to_.start(node, inward); !to_.exhausted();) expand(to_, poll);
    return to_.side();
  }

  // Reverses up to `limit` arc-disjoint paths. It searches from both ends, so a cut costs only its smaller side.
  Amount push(Node source, Node sink, Amount limit, Poll& poll) {
    Amount sent = 0;
    while (sent < limit) {
      from_.start(source, false), to_.start(sink, true);
      Search* searches[2] = {&from_, &to_};
      std::size_t work[2] = {0, 0};
      Node middle = -1;
      while (middle < 0) {
        if (from_.exhausted() || to_.exhausted()) {
          cut = (to_.exhausted() ? to_ : from_).side();
          return sent;
        }
        std::size_t after[2] = {work[0] + links_[from_.front()].size(), work[1] + links_[to_.front()].size()};
        int end = after[1] < after[0];
        work[end] = after[end];
        middle = expand(*searches[end], [&](Node node) { return searches[!end]->has(node); }, poll);
      }
      std::size_t first = halves_.size();
      from_.trace(middle, halves_), to_.trace(middle, halves_);
      sent += reverse(first, source, limit - sent);
    }
    return sent;
  }

  // As `push`, from many sources: at most `supply(node)` paths start at a node. The cut is the sink's side.
  template <class Supply>
  Amount pull(Supply supply, Node sink, Amount limit, Poll& poll) {
    auto spare = [&](Node node) { return supply(node) - drawn_[node]; };
    Amount sent = 0;
    while (sent < limit) {
      to_.start(sink, true);
      Node source = spare(sink) > 0 ? sink : -1;
      while (source < 0 && !to_.exhausted()) source = expand(to_, [&](Node node) { return spare(node) > 0; }, poll);
      if (source < 0) {
        cut = to_.side();
        return sent;
      }
      std::size_t first = halves_.size();
      to_.trace(source, halves_);
      sent += reverse(first, source, std::min(limit - sent, spare(source)));
    }
    return sent;
  }

  // Lets the first `units` paths since the last call stay reversed, and restores the others.
  void keep(Amount units) {
    std::size_t first = 0;
    for (const Path& path : paths_) {
      Amount kept = std::min(units, path.amount);
      turn(first, path.last, kept - path.amount);
      units -= kept, first = path.last, drawn_[path.source] = 0;
    }
    paths_.clear(), halves_.clear();
  }

  static constexpr Amount kPlenty = Amount(1) << 62;

 private:
  struct Path {
    std::size_t last;  // where its halves end
    Node source;
    Amount amount;
  };

  Amount reverse(std::size_t first, Node source, Amount amount) {
    for (std::size_t at = first; at < halves_.size(); ++at) amount = std::min(amount, copies[halves_[at]]);
    turn(first, halves_.size(), amount);
    paths_.push_back({halves_.size(), source, amount});
    drawn_[source] += amount;
    return amount;
  }

  void turn(std::size_t first, std::size_t last, Amount amount) {
    for (; first < last; ++first) copies[halves_[first]] -= amount, copies[halves_[first] ^ 1] += amount;
  }

  Adjacency links_;
  Search from_, to_;
  std::vector<Amount> drawn_;
  std::vector<Half> halves_;
  std::vector<Path> paths_;
};

}  // namespace decmin
