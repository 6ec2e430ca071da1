// The bridges of a digraph with a start: the arcs that lie on every path from the start to their head.
//
// This is the semi-NCA method for dominators (Georgiadis, Tarjan and Werneck). Imagine a node in the middle of each
// arc of the search tree. The arc is a bridge if that node is the semidominator of the arc's head.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "support/adjacency.hpp"

namespace decmin {

// For each node, a list of nodes.
class NodeLists {
 public:
  // Entry `at` of `items` goes to the list of `owners[at]`.
  NodeLists(Node nodes, const std::vector<Node>& owners, const std::vector<Node>& items)
      : first_(nodes + 1, 0), items_(items.size()) {
    for (Node owner : owners) ++first_[owner];
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    for (std::size_t at = items.size(); at-- > 0;) items_[--first_[owners[at]]] = items[at];
  }

  Span<const Node> operator[](Node node) const {
    return {items_.data() + first_[node], items_.data() + first_[node + 1]};
  }

 private:
  std::vector<std::size_t> first_;
  std::vector<Node> items_;
};

// Parallel arcs are listed once each; two of them are as good as more.
struct ArcList {
  std::vector<Node> tail, head;

  void add(Node from, Node to, std::int64_t copies) {
    for (std::int64_t copy = 0; copy < std::min<std::int64_t>(copies, 2); ++copy) {
      tail.push_back(from);
      head.push_back(to);
    }
  }
};

class Bridges {
 public:
  Bridges(Node nodes, const ArcList& arcs, Node start, Poll& poll) : number_(nodes, -1) {
    search(NodeLists(nodes, arcs.tail, arcs.head), start, poll);
    const std::vector<bool> is_bridged = find_semidominators(NodeLists(nodes, arcs.head, arcs.tail), poll);
    std::vector<Node> dominator = parent_;
    gate_.assign(order_.size(), 0);
    for (Node at = 1; at < Node(order_.size()); ++at) {
      while (dominator[at] > semi_[at]) {
        dominator[at] = dominator[dominator[at]];
        poll.tick(1);
      }
      gate_[at] = is_bridged[at] ? at : gate_[dominator[at]];
    }
  }

  // The place of a node in a depth-first search from the start, or -1 if it is not reached.
  Node number(Node node) const { return number_[node]; }

  // The head of the last bridge on the way to a node that is reached, or else the start. The gate has two arc-disjoint
  // paths to the node.
  Node gate(Node node) const { return order_[gate_[number_[node]]]; }

  // The tail of a gate's bridge. For the start, it is the start.
  Node bridge_tail(Node gate) const { return order_[parent_[number_[gate]]]; }

 private:
  void search(const NodeLists& successors, Node start, Poll& poll) {
    std::vector<Span<const Node>> unseen;  // for each number, the successors still to be tried
    auto visit = [&](Node node, Node parent) {
      number_[node] = Node(order_.size());
      order_.push_back(node);
      parent_.push_back(parent);
      unseen.push_back(successors[node]);
    };
    visit(start, 0);
    for (Node at = 0; at > 0 || unseen[0].size() > 0; poll.tick(1)) {
      if (unseen[at].size() == 0) {
        at = parent_[at];
      } else if (const Node next = *unseen[at].first++; number_[next] < 0) {
        visit(next, at);
        at = number_[next];
      }
    }
  }

  // Returns whether the tree arc into each number is a bridge.
  std::vector<bool> find_semidominators(const NodeLists& predecessors, Poll& poll) {
    const Node count = Node(order_.size());
    std::vector<bool> is_bridged(count, false);
    semi_.assign(count, 0);
    lowest_.assign(count, 0);
    ancestor_ = parent_;
    for (Node at = count - 1; at > 0; --at) {
      Node bypass = at;  // the first node that reaches this one through later ones, without the tree arc
      bool skipped = false;
      for (Node node : predecessors[order_[at]]) {
        const Node from = number_[node];
        if (from == parent_[at] && !skipped) {
          skipped = true;
        } else if (from >= 0) {
          bypass = std::min(bypass, from > at ? lowest_above(from, at) : from);
        }
      }
      poll.tick(predecessors[order_[at]].size());
      is_bridged[at] = bypass == at;
      semi_[at] = lowest_[at] = std::min(bypass, parent_[at]);
    }
    return is_bridged;
  }

  // The least semidominator of a number and of its ancestors after `limit`. It shortens the path as it goes.
  Node lowest_above(Node from, Node limit) {
    for (Node at = from; ancestor_[at] > limit; at = ancestor_[at]) path_.push_back(at);
    for (; !path_.empty(); path_.pop_back()) {
      const Node at = path_.back();
      lowest_[at] = std::min(lowest_[at], lowest_[ancestor_[at]]);
      ancestor_[at] = ancestor_[ancestor_[at]];
    }
    return lowest_[from];
  }

  std::vector<Node> number_;                // by node
  std::vector<Node> order_;                 // the node of each number
  std::vector<Node> parent_, semi_, gate_;  // these and the rest hold numbers, by number
  std::vector<Node> ancestor_, lowest_, path_;
};

}  // namespace decmin
