// Maximum flow from the nodes with an excess to the nodes with a deficit, within one piece of a residual graph.
//
// This is incremental breadth-first search (Goldberg, Hed, Kaplan, Tarjan and Werneck). One forest of shortest paths
// grows from the excesses and one from the deficits; where they touch, flow moves, and the forests are repaired rather
// than grown anew. So the work stays near the cut, and only the flow that has to change is disturbed. If the paths keep
// running over the same arcs, push-relabel takes over, since it moves many of them at once.
#pragma once

#include <vector>

#include "maxflow/push_relabel.hpp"
#include "maxflow/routing_state.hpp"

namespace decmin {

template <class Number, class Residual>
class Router {
 public:
  using State = RoutingState<Number, Residual>;

  Router(State& state, Poll& poll) : state_(state), poll_(poll) {}

  // Routes all it can. If both an excess and a deficit are left, it returns true, and `is_high` tells the excess's side
  // of a minimum cut. No node's excess or deficit grows on the side that has more in total.
  bool route(Span<Node> piece) {
    plant(piece);
    path_budget_ = 4 * std::int64_t(piece.size());
    while (forests_[0].roots > 0 && forests_[1].roots > 0) {
      if (path_budget_ < 0) {
        PushRelabel rest(state_, piece, poll_);
        closed_sign_ = rest.larger_side();
        return rest.route();
      }
      for (int side : {0, 1}) {
        if (!forests_[side].frontier.empty()) continue;
        closed_sign_ = sign(side);
        return true;
      }
      if (forests_[1].next_cost() < forests_[0].next_cost()) {
        grow<1>();
      } else {
        grow<0>();
      }
    }
    return false;
  }

  bool is_high(Node node) const { return closed_sign_ > 0 ? state_.label[node] > 0 : state_.label[node] >= 0; }

 private:
  // A node's label is its depth in the forest of side 0, which starts at the excesses, or minus its depth in that of
  // side 1; roots have depth 1, and nodes in neither forest the label 0.
  struct Forest {
    Buffer<Node> frontier, orphans;  // the frontier holds all nodes of depth `top`, which are not scanned yet
    Node top;
    std::size_t roots, work;

    std::size_t next_cost() const { return work + frontier.size(); }
  };

  static constexpr Node kOrphan = -1;   // in place of a parent
  static constexpr Node kShallow = 40;  // the depth up to which a forest counts as shallow

  static constexpr Node sign(int side) { return side ? -1 : 1; }
  template <int Side>
  Node depth(Node node) const {
    return sign(Side) * state_.label[node];
  }

  void plant(Span<Node> nodes) {
    for (Forest& forest : forests_) {
      forest.frontier.resize(nodes.size());
      forest.top = 1;
      forest.work = 0;
    }
    Node* sources = forests_[0].frontier.data();
    Node* sinks = forests_[1].frontier.data();
    for (Node node : nodes) {  // without a branch, which could not be predicted
      const bool source = state_.excess[node] > 0, sink = state_.excess[node] < 0;
      state_.label[node] = source - sink;
      state_.branch[node].parent.to = node;
      *sources = node;
      *sinks = node;
      sources += source;
      sinks += sink;
    }
    forests_[0].frontier.resize(sources - forests_[0].frontier.data());
    forests_[1].frontier.resize(sinks - forests_[1].frontier.data());
    for (Forest& forest : forests_) forest.roots = forest.frontier.size();
  }

  // Scans the frontier. Where it touches the other forest, flow moves; the nodes in neither become the next frontier.
  template <int Side>
  void grow() {
    Forest& forest = forests_[Side];
    scanning_.swap(forest.frontier);
    forest.frontier.clear();
    const Node level = forest.top++;
    for (Span<Node> coming = span_of(scanning_); coming.size() > 0;) {
      state_.all_links().prefetch(coming);
      const Node node = *coming.first++;
      if (depth<Side>(node) != level) continue;
      auto links = state_.links_of(node);
      for (Link link : links) {
        Node other = depth<Side>(link.to);
        if (other > 0 || !state_.rooms.is_open(link.half ^ Side)) continue;
        if (other < 0) {
          do {
            augment(Side ? link.to : node, link.half ^ Side, Side ? node : link.to);
            if (forests_[0].roots == 0 || forests_[1].roots == 0 || path_budget_ < 0) return;
          } while (depth<Side>(node) == level && depth<Side>(link.to) < 0 && state_.rooms.is_open(link.half ^ Side));
          if (depth<Side>(node) != level) break;
          if (depth<Side>(link.to) != 0 || !state_.rooms.is_open(link.half ^ Side)) continue;
        }
        state_.label[link.to] = sign(Side) * forest.top;
        state_.branch[link.to] = {{node, link.half ^ 1}, 0};
        forest.frontier.push_back(link.to);
      }
      ++forest.work;
      spend(links.size());
    }
  }

  void spend(std::size_t links) {
    path_budget_ += 2 * std::int64_t(links);
    poll_.tick(links + 1);
  }

  // The half that carries flow between a node and its parent.
  template <int Side>
  Half stem(Node node) const {
    return state_.branch[node].parent.half ^ !Side;
  }

  void augment(Node from, Half bridge, Node to) {
    Number amount = state_.rooms[bridge];
    limit<0>(from, amount);
    limit<1>(to, amount);
    state_.rooms.push(bridge, amount);
    send<0>(from, amount);
    send<1>(to, amount);
    if (forests_[0].roots > 0 && forests_[1].roots > 0) {
      adopt<0>();
      adopt<1>();
    }
    forests_[0].orphans.clear();
    forests_[1].orphans.clear();
  }

  // Cuts the amount down to what can pass between the node and its root.
  template <int Side>
  void limit(Node node, Number& amount) {
    path_budget_ -= depth<Side>(node);
    for (Node steps = depth<Side>(node); steps > 1; --steps) {
      amount = std::min<Number>(amount, state_.rooms[stem<Side>(node)]);
      node = state_.branch[node].parent.to;
    }
    amount = std::min<Number>(amount, Side ? -state_.excess[node] : state_.excess[node]);
  }

  // Moves the amount between the node and its root. Whatever that cuts off becomes an orphan.
  template <int Side>
  void send(Node node, const Number& amount) {
    Forest& forest = forests_[Side];
    for (Node steps = depth<Side>(node); steps > 1; --steps) {
      state_.rooms.push(stem<Side>(node), amount);
      Node parent = state_.branch[node].parent.to;
      if (!state_.rooms.is_open(stem<Side>(node))) orphan(forest, node);
      node = parent;
    }
    state_.excess[node] += Side ? amount : -amount;
    if (state_.excess[node] == 0) {
      orphan(forest, node);
      --forest.roots;
    }
    std::reverse(forest.orphans.begin(), forest.orphans.end());
  }

  void orphan(Forest& forest, Node node) {
    state_.branch[node].parent.to = kOrphan;
    forest.orphans.push_back(node);
  }

  // Each orphan takes a new parent and keeps its depth, or else moves deeper and makes orphans of its children.
  // No node may end up deeper than its distance: a leaf with no parent just above it leaves the forest on that ground.
  template <int Side>
  void adopt() {
    Forest& forest = forests_[Side];
    lost_.clear();
    for (std::size_t index = 0; index < forest.orphans.size(); ++index) {
      const Node node = forest.orphans[index], level = depth<Side>(node);
      auto links = state_.links_of(node);
      auto& branch = state_.branch[node];
      const Link* link = level == 1 ? links.last : links.first + branch.next;
      while (link != links.last && !(depth<Side>(link->to) == level - 1 && feeds<Side>(*link))) ++link;
      if (link != links.last) {
        branch = {*link, Half(link - links.first)};
      } else if (level == forest.top) {
        state_.label[node] = 0;
      } else {
        deepen<Side>(node, level);
      }
    }
    if (!lost_.empty()) regrow<Side>();
  }

  // In a dense and shallow forest, the node goes below its nearest neighbour, even if that may yet move. Elsewhere that
  // would make whole subtrees sink step by step, so it goes one deeper if that is sure to last, and else is lost for
  // now.
  template <int Side>
  void deepen(Node node, Node level) {
    Forest& forest = forests_[Side];
    const bool dense = state_.dense && forest.top < kShallow;
    auto links = state_.links_of(node);
    Node nearest = dense ? forest.top : level + 1;
    const Link* found = nullptr;
    for (const Link& link : links) {
      Node there = depth<Side>(link.to);
      if (there <= 0) continue;
      if (there == level + 1 && state_.branch[link.to].parent.to == node) orphan(forest, link.to);
      if (there < nearest && feeds<Side>(link) && (dense || state_.branch[link.to].parent.to != kOrphan)) {
        nearest = there;
        found = &link;
      }
    }
    ++forest.work;
    spend(links.size());
    state_.label[node] = found ? sign(Side) * (nearest + 1) : 0;
    if (found) {
      state_.branch[node] = {*found, dense ? Half(found - links.first) : 0};
      if (nearest + 1 == forest.top) forest.frontier.push_back(node);
    } else if (!dense) {
      lost_.emplace_back(0, node);
    }
  }

  // Whether the far end of the link could be a parent.
  template <int Side>
  bool feeds(Link link) const {
    return state_.rooms.is_open(link.half ^ !Side);
  }

  // Brings the lost nodes back breadth first, as far as the scanned part of the forest still reaches them.
  template <int Side>
  void regrow() {
    Forest& forest = forests_[Side];
    std::size_t count = 0;
    for (auto [nearest, node] : lost_) {
      nearest = forest.top;
      for (Link link : state_.links_of(node)) {
        Node there = depth<Side>(link.to);
        if (there > 0 && there < nearest && feeds<Side>(link)) {
          nearest = there;
          state_.branch[node] = {link, 0};
        }
      }
      if (nearest < forest.top) lost_[count++] = {nearest + 1, node};
    }
    std::sort(lost_.begin(), lost_.begin() + count);
    regrown_.clear();
    auto attach = [&](Node node, Node level) {
      state_.label[node] = sign(Side) * level;
      Buffer<Node>& unscanned = level == forest.top ? forest.frontier : regrown_;
      unscanned.push_back(node);
    };
    std::size_t seed = 0;
    std::size_t next = 0;
    while (seed < count || next < regrown_.size()) {
      Node level = next < regrown_.size() ? depth<Side>(regrown_[next]) + 1 : lost_[seed].first;
      for (; seed < count && lost_[seed].first <= level; ++seed) {
        if (state_.label[lost_[seed].second] == 0) attach(lost_[seed].second, lost_[seed].first);
      }
      for (; next < regrown_.size() && depth<Side>(regrown_[next]) < level; ++next) {
        for (Link link : state_.links_of(regrown_[next])) {
          if (state_.label[link.to] != 0 || !state_.rooms.is_open(link.half ^ Side)) continue;
          state_.branch[link.to] = {{regrown_[next], link.half ^ 1}, 0};
          attach(link.to, level);
        }
      }
    }
  }

  State& state_;
  Poll& poll_;
  Forest forests_[2];
  Buffer<Node> scanning_, regrown_;
  std::vector<std::pair<Node, Node>> lost_;  // a depth and a node
  std::int64_t path_budget_ = 0;
  Node closed_sign_ = 1;
};

}  // namespace decmin
