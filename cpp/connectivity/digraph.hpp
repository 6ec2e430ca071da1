// An oriented multigraph, and Menger's theorem on it. To send a unit along a path is to reverse the path, so the
// orientation is its own residual graph. Reversals are logged, and `keep` takes the latest ones back.
//
// The caller keeps the number of copies of all edges together within 2^61.
#pragma once

#include "connectivity/arcs.hpp"

namespace decmin {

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
  Digraph(const Graph& graph, View<Amount> along, View<Amount> against, Poll& poll)
      : nodes(graph.nodes), arcs(graph, along, against, poll), from_(nodes), to_(nodes), drawn_(nodes, 0) {}

  const Node nodes;
  Arcs arcs;
  Side cut;  // a minimum cut, once `push` or `pull` has fallen short

  // Visits the neighbours of the search's next node, and returns the first new one that is `wanted`, or -1.
  template <class Wanted>
  Node expand(Search& search, Wanted wanted, Poll& poll) {
    poll.tick(price(search));
    Node node = search.pop();
    for (Link link : arcs.at(node, search.side().inward)) {
      if (search.has(link.to)) continue;
      search.add(link.to, {node, link.half});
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

  // Reverses up to `limit` arc-disjoint paths. It searches from both ends, so a cut costs only its smaller
  // side.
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
        std::size_t after[2] = {work[0] + price(from_), work[1] + price(to_)};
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

  // If the paths between two nodes are all reversed, grows the `cut` around the first as far as it can without gaining
  // an `unwanted` node.
  template <class Unwanted>
  void widen_cut(Node node, Node partner, Unwanted unwanted, Poll& poll) {
    reach(node, cut.inward, poll);
    if (to_.has(partner)) return;
    from_.start(partner, !cut.inward);
    for (Node other = 0; other < nodes; ++other) {
      if (unwanted(other) && !to_.has(other) && !from_.has(other)) from_.add(other, {other, 0});
    }
    while (!from_.exhausted()) expand(from_, poll);
    cut = to_.side();
    for (Node other = 0; other < nodes; ++other) {
      if (!from_.has(other) && !to_.has(other)) cut.nodes.push_back(other);
    }
  }

  // Looks briefly for a small set around a node that at most `most` arcs enter, or leave. It reverses paths to the edge
  // of short searches until one of these ends by itself. Returns the arcs across the `cut` found, or else `kPlenty`.
  Amount enclose(Node node, bool inward, Amount most, Poll& poll) {
    Amount sent = 0;
    for (int round = 0; round < kShortSearches && sent <= most; ++round) {
      std::size_t work = 0;
      for (to_.start(node, inward); !to_.exhausted() && (work += price(to_)) <= kShortWork;) expand(to_, poll);
      if (to_.exhausted() || to_.side().nodes.size() == 1) break;
      std::size_t first = halves_.size();
      to_.trace(to_.side().nodes.back(), halves_);
      sent += reverse(first, node, most + 1 - sent);
    }
    keep(0);
    if (!to_.exhausted()) return kPlenty;
    cut = to_.side();
    Amount across = 0;
    for (Node member : cut.nodes) {
      for (Link link : arcs.at(member, inward)) across += to_.has(link.to) ? 0 : arcs.copies(link.half);
    }
    return across;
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
  static constexpr int kShortSearches = 8;
  static constexpr std::size_t kShortWork = 64;

  struct Path {
    std::size_t last;  // where its halves end
    Node source;
    Amount amount;
  };

  std::size_t price(const Search& search) const { return 1 + arcs.at(search.front(), search.side().inward).size(); }

  Amount reverse(std::size_t first, Node source, Amount amount) {
    for (std::size_t at = first; at < halves_.size(); ++at) amount = std::min(amount, arcs.copies(halves_[at]));
    turn(first, halves_.size(), amount);
    paths_.push_back({halves_.size(), source, amount});
    drawn_[source] += amount;
    return amount;
  }

  void turn(std::size_t first, std::size_t last, Amount amount) {
    for (; first < last; ++first) arcs.add(halves_[first], -amount), arcs.add(halves_[first] ^ 1, amount);
  }

  Search from_, to_;
  std::vector<Amount> drawn_;
  std::vector<Half> halves_;
  std::vector<Path> paths_;
};

}  // namespace decmin
