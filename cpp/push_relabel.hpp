// Highest-label push-relabel (Goldberg and Tarjan) within one piece, for inputs where augmenting paths are quadratic.
#pragma once

#include <vector>

#include "routing_state.hpp"

namespace decmin {

// Moves whichever of excess and deficit is less in total toward the other. Returns whether some of it is stuck.
// Then the labels of the sign `closed` mark the nodes that the other side reaches, and all other labels are 0.
template <class Number, class Room>
bool push_relabel(RoutingState<Number, Room>& state, Span<Node> piece, Node& closed, Poll& poll) {
  Wide<Number> balance = 0;
  for (Node node : piece) balance += state.excess[node];
  const bool pulling = balance > 0;
  closed = pulling ? 1 : -1;
  const Node far = Node(piece.size()) + 1;
  auto surplus = [&](Node node) { return pulling ? -state.excess[node] : state.excess[node]; };
  auto& label = state.label;  // 1 + the distance to the other side, or `far`
  std::vector<Node> reached, bucket;

  while (true) {
    bucket.assign(far, -1);
    Node top = 0;                     // the highest label that waits for the next wave
    auto activate = [&](Node node) {  // a bucket is a list through the nodes' otherwise unused parents
      state.branch[node].parent.to = std::exchange(bucket[label[node]], node);
      top = std::max(top, label[node]);
    };
    bool stuck = false;
    reached.clear();
    for (Node node : piece) {
      label[node] = surplus(node) < 0 ? 1 : far;
      state.branch[node].next = 0;
      if (label[node] == 1) reached.push_back(node);
      stuck |= surplus(node) > 0;
    }
    if (!stuck) return false;
    for (std::size_t index = 0; index < reached.size(); ++index) {
      auto links = state.links_of(reached[index]);
      for (Link link : links) {
        if (label[link.to] != far || state.rooms[link.half ^ !pulling] == 0) continue;
        label[link.to] = label[reached[index]] + 1;
        reached.push_back(link.to);
        if (surplus(link.to) > 0) activate(link.to);
      }
      poll.tick(links.size() + 1);
    }
    if (top == 0) break;

    for (std::size_t relabelings = 0, level = 0; level > 0 || (top > 0 && relabelings <= reached.size() / 2);) {
      if (level == 0) level = std::exchange(top, 0), relabelings += level / 8;
      const Node node = bucket[level];
      if (node < 0) {
        --level;
        continue;
      }
      bucket[level] = state.branch[node].parent.to;
      auto links = state.links_of(node);
      for (Half& next = state.branch[node].next; surplus(node) > 0;) {
        poll.tick(1);
        if (next == links.size()) {
          Node lowest = far - 1;
          for (Link link : links) {
            if (state.rooms[link.half ^ pulling] != 0) lowest = std::min(lowest, label[link.to]);
          }
          label[node] = lowest + 1, next = 0, ++relabelings;
          if (label[node] < far) activate(node);
          break;
        } else if (Link link = links.first[next];
                   label[link.to] < label[node] && state.rooms[link.half ^ pulling] != 0) {
          Number amount = std::min<Number>(surplus(node), state.rooms[link.half ^ pulling]);
          bool idle = surplus(link.to) <= 0;
          state.rooms.push(link.half ^ pulling, amount);
          state.excess[node] -= pulling ? -amount : amount;
          guarded<Number>(state.excess[link.to] += pulling ? -amount : amount);
          if (idle && surplus(link.to) > 0) activate(link.to);
        } else {
          ++next;
        }
      }
    }
  }
  for (Node node : piece) label[node] = label[node] < far ? closed : 0;
  return true;
}

}  // namespace decmin
