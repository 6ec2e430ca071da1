// An oriented multigraph, and Menger's theorem on it. To send a unit along a path is to reverse the path, so the
// orientation is its own residual graph. Reversals are logged, and `keep` takes the latest ones back.
//
// The caller keeps the number of copies of all edges together within 2^61.
#pragma once

#include "connectivity/arcs.hpp"
#include "connectivity/search.hpp"

namespace decmin {

class Digraph {
 public:
  Digraph(const Graph& graph, View<Amount> along, View<Amount> against, Poll& poll)
      : nodes(graph.nodes), arcs(graph, along, against, poll), from_(nodes), to_(nodes), drawn_(nodes, 0) {}

  const Node nodes;
  Arcs arcs;
  Side cut;                   // a minimum cut, once `push` or `pull` has fallen short
  std::uint64_t steps = 0;    // of all searches so far
  std::uint64_t changes = 0;  // grows whenever the arcs change for good

  // Visits the neighbours of the search's next node, and returns the first new one that is `wanted`, or -1.
  template <class Wanted>
  Node expand(Search& search, Wanted wanted, Poll& poll) {
    steps += price(search);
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
    to_.start(node, inward);
    while (!to_.exhausted()) expand(to_, poll);
    return to_.side();
  }

  // Reverses up to `limit` arc-disjoint paths. It searches from both ends, so a cut costs only its smaller side.
  Amount push(Node source, Node sink, Amount limit, Poll& poll) {
    Amount sent = 0;
    while (sent < limit) {
      const Node middle = meet(source, sink, poll);
      if (middle < 0) {
        cut = (to_.exhausted() ? to_ : from_).side();
        return sent;
      }
      std::size_t first = halves_.size();
      from_.trace(middle, halves_);
      to_.trace(middle, halves_);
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
      to_.start(node, inward);
      while (!to_.exhausted() && work + price(to_) <= kShortWork) {
        work += price(to_);
        expand(to_, poll);
      }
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
    if (units > 0) ++changes;
    std::size_t first = 0;
    for (const Path& path : paths_) {
      Amount kept = std::min(units, path.amount);
      turn(first, path.last, kept - path.amount);
      units -= kept;
      first = path.last;
      drawn_[path.source] = 0;
    }
    paths_.clear();
    halves_.clear();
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

  // A node on a path between the two, or -1. The search that has cost less takes the next step.
  Node meet(Node source, Node sink, Poll& poll) {
    from_.start(source, false);
    to_.start(sink, true);
    std::size_t from_work = 0;
    std::size_t to_work = 0;
    Node middle = -1;
    while (middle < 0 && !from_.exhausted() && !to_.exhausted()) {
      if (to_work + price(to_) < from_work + price(from_)) {
        to_work += price(to_);
        middle = expand(to_, [&](Node node) { return from_.has(node); }, poll);
      } else {
        from_work += price(from_);
        middle = expand(from_, [&](Node node) { return to_.has(node); }, poll);
      }
    }
    return middle;
  }

  // Reverses and logs the path whose halves start at `first`, as often as it allows, up to `amount`.
  Amount reverse(std::size_t first, Node source, Amount amount) {
    for (std::size_t at = first; at < halves_.size(); ++at) amount = std::min(amount, arcs.copies(halves_[at]));
    turn(first, halves_.size(), amount);
    paths_.push_back({halves_.size(), source, amount});
    drawn_[source] += amount;
    return amount;
  }

  void turn(std::size_t first, std::size_t last, Amount amount) {
    for (std::size_t at = first; at < last; ++at) {
      arcs.add(halves_[at], -amount);
      arcs.add(halves_[at] ^ 1, amount);
    }
  }

  Search from_, to_;
  std::vector<Amount> drawn_;  // for each node, the logged paths that start there
  std::vector<Half> halves_;
  std::vector<Path> paths_;
};

}  // namespace decmin
