// What the checker of a strong orientation cannot see for itself: which components of a tight set belong together,
// because a node of one has two arc-disjoint paths to a node of the other.
#pragma once

#include <numeric>

#include "connectivity/closure.hpp"

namespace decmin {

// Each link joins two nodes in the tight sets of its rank and of all lower ones.
struct Links {
  std::vector<Node> one, other, rank;
};

class DisjointSets {
 public:
  explicit DisjointSets(Node nodes) : parent_(nodes) { std::iota(parent_.begin(), parent_.end(), 0); }

  Node find(Node node) {
    while (parent_[node] != node) {
      parent_[node] = parent_[parent_[node]];
      node = parent_[node];
    }
    return node;
  }

  // Returns whether the two were apart.
  bool unite(Node one, Node other) {
    one = find(one);
    other = find(other);
    parent_[std::max(one, other)] = std::min(one, other);
    return one != other;
  }

 private:
  std::vector<Node> parent_;
};

class LinkFinder {
 public:
  // The nodes from each rank upward are a tight set of a strongly connected digraph, or unless `inward` of its reverse.
  LinkFinder(const Digraph& graph, const std::vector<Node>& rank, bool inward, Poll& poll)
      : graph_(graph), rank_(rank), inward_(inward), poll_(poll), upper_(graph.nodes) {}

  Links run() {
    std::vector<Node> order(graph_.nodes);
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](Node one, Node other) { return rank_[one] > rank_[other]; });
    for (std::size_t at = 0; at + 1 < order.size(); ++at) {
      const Node node = order[at];
      ++groups_;
      for (bool entering : {false, true}) {
        for (Link link : graph_.arcs.at(node, entering)) {
          if (rank_[link.to] >= rank_[node] && upper_.unite(node, link.to)) --groups_;
        }
      }
      if (rank_[order[at + 1]] < rank_[node] && groups_ > 1) link_groups(rank_[node]);
    }
    return std::move(links_);
  }

 private:
  // Works on the digraph in which each upper group, and each component of the other nodes, is one node.
  void link_groups(Node least_rank) {
    DisjointSets parts = upper_;
    for_each_arc([&](Node tail, Node head, Amount) {
      if (rank_[tail] < least_rank && rank_[head] < least_rank) parts.unite(tail, head);
    });
    std::vector<Node> place(graph_.nodes);
    std::vector<Node> first;  // of each part
    std::vector<Node> seeds;
    for (Node node = 0; node < graph_.nodes; ++node) {
      const Node leader = parts.find(node);
      place[node] = leader < node ? place[leader] : Node(first.size());
      if (leader < node) continue;
      first.push_back(node);
      if (rank_[node] >= least_rank) seeds.push_back(place[node]);
    }
    ArcList arcs;
    for_each_arc([&](Node tail, Node head, Amount copies) {
      if (place[tail] != place[head]) arcs.add(place[tail], place[head], copies);
    });
    const std::size_t count = arcs.tail.size();
    const Amount one = 1;
    const Amount none = 0;
    Digraph small({Node(first.size()), count, arcs.tail.data(), arcs.head.data()}, {&one, count, 0}, {&none, count, 0},
                  poll_);
    const Survey survey(small, seeds[0], inward_, poll_);
    const StrongClosure closure(small, survey, seeds, poll_);
    for (auto [gate, member] : closure.memberships()) {
      if (!upper_.unite(first[gate], first[member])) continue;
      --groups_;
      links_.one.push_back(first[gate]);
      links_.other.push_back(first[member]);
      links_.rank.push_back(least_rank);
    }
  }

  template <class Visit>
  void for_each_arc(Visit visit) const {
    for (Node node = 0; node < graph_.nodes; ++node) {
      for (Link link : graph_.arcs.at(node, false)) visit(node, link.to, graph_.arcs.copies(link.half));
    }
    poll_.tick(graph_.arcs.halves());
  }

  const Digraph& graph_;
  const std::vector<Node>& rank_;
  const bool inward_;
  Poll& poll_;
  DisjointSets upper_;  // the nodes of the ranks so far, joined by edges and links
  Node groups_ = 0;
  Links links_;
};

}  // namespace decmin
