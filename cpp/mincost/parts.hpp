// The parts of a network that meet only at its last node, the hub. They are independent, since the balance of a part's
// own nodes settles how much it sends to the hub.
#pragma once

#include <numeric>
#include <vector>

#include "support/buffer.hpp"
#include "support/numbers.hpp"
#include "support/work_stack.hpp"

namespace decmin {

struct Part {
  Span<Node> nodes;  // without the hub, whose place comes after theirs
  Span<Half> arcs;
};

class Parts {
 public:
  // Only the arcs for which `can_move(arc)` holds count, and no loops. A node with none of those is in no part.
  template <class CanMove>
  Parts(const Graph& graph, CanMove can_move, Poll& poll) : hub_(graph.nodes - 1), place_(graph.nodes) {
    Buffer<Half> arcs(graph.arcs + 1);
    std::size_t count = 0;
    in_blocks(graph.arcs, poll, [&](std::size_t arc) {
      arcs[count] = Half(arc);
      count += can_move(arc) & (graph.tail[arc] != graph.head[arc]);
    });
    arcs.resize(count);
    const Buffer<Node> leader = find_leaders(graph, arcs, poll);
    auto leader_of = [&](Half arc) { return leader[std::min(graph.tail[arc], graph.head[arc])]; };

    Buffer<Half> arc_count(graph.nodes, 0), node_count(graph.nodes, 0);
    in_blocks(count, poll, [&](std::size_t index) { ++arc_count[leader_of(arcs[index])]; });
    for (Node node = 0; node < hub_; ++node) ++node_count[leader[node]];
    nodes_.resize(graph.nodes);
    arcs_.resize(count);
    Buffer<Node> number(graph.nodes);  // of each leader's part
    Node* free_node = nodes_.data();
    Half* free_arc = arcs_.data();
    for (Node node = 0; node < hub_; ++node) {
      if (arc_count[leader[node]] == 0) continue;
      if (leader[node] == node) {
        number[node] = Node(parts_.size());
        parts_.push_back({{free_node, free_node}, {free_arc, free_arc}});
        free_node += node_count[node];
        free_arc += arc_count[node];
      }
      Span<Node>& own = parts_[number[leader[node]]].nodes;
      place_[node] = Node(own.size());
      *own.last++ = node;
    }
    in_blocks(count, poll,
              [&](std::size_t index) { *parts_[number[leader_of(arcs[index])]].arcs.last++ = arcs[index]; });
  }

  // The node's number within the part.
  Node place(const Part& part, Node node) const { return node == hub_ ? Node(part.nodes.size()) : place_[node]; }

  // Calls `solve(part, poll)` on each part, the largest first.
  template <class Solve>
  void for_each(int threads, Poll& poll, Solve solve) {
    std::sort(parts_.begin(), parts_.end(), [](const Part& a, const Part& b) { return a.arcs.size() < b.arcs.size(); });
    WorkStack<Part> waiting;
    for (const Part& part : parts_) waiting.push(part);
    waiting.run(threads, poll, [&](Poll& own) { return [&](const Part& part) { solve(part, own); }; });
  }

 private:
  // The first node of each node's part, by union-find.
  Buffer<Node> find_leaders(const Graph& graph, const Buffer<Half>& arcs, Poll& poll) const {
    Buffer<Node> leader(graph.nodes);
    std::iota(leader.begin(), leader.end(), 0);
    auto find = [&](Node node) {
      while (leader[node] != node) {
        leader[node] = leader[leader[node]];
        node = leader[node];
      }
      return node;
    };
    in_blocks(arcs.size(), poll, [&](std::size_t index) {
      const Node tail = graph.tail[arcs[index]], head = graph.head[arcs[index]];
      if (leader[tail] == leader[head] || tail == hub_ || head == hub_) return;
      const Node one = find(tail), other = find(head);
      leader[std::max(one, other)] = std::min(one, other);
    });
    for (Node node = 0; node < graph.nodes; ++node) leader[node] = leader[leader[node]];
    return leader;
  }

  Node hub_;
  Buffer<Node> place_, nodes_;
  Buffer<Half> arcs_;
  std::vector<Part> parts_;
};

}  // namespace decmin
