// The potential of one round of a dec-min flow. Where excess is shut in, a step of it opens the cheapest ways out.
//
// Side 0 searches from an excess along the residual arcs, and side 1 from a deficit against them. A node's surplus is
// what it has of its side's kind. All work is local: it touches only the nodes that shift, and their neighbours.
#pragma once

#include <queue>
#include <vector>

#include "fair/arcs_at_level.hpp"

namespace decmin {

template <class Number>
class RoundPotential {
 public:
  using Value = std::int64_t;

  RoundPotential(const Graph& graph, ArcsAtLevel<Number>& arcs, Adjacency& links, const Buffer<Number>& excess,
                 Poll& poll)
      : graph_(graph),
        arcs_(arcs),
        links_(links),
        excess_(excess),
        poll_(poll),
        value_(graph.nodes, 0),
        distance_(graph.nodes, kFar),
        is_shifted_(graph.nodes),
        is_stretched_(graph.arcs) {}

  // Set once a cut has too little room at this level: the level at which it has enough.
  std::optional<Unit<Number>> higher_level;

  bool is_zero() const { return shifted_.empty(); }

  // If the seeds are shut in by a cut that `budget` links suffice to find, takes a step or sets `higher_level`.
  // Otherwise it changes nothing and returns false.
  bool open_cut(int side, Span<Node> seeds, std::size_t budget) {
    side_ = side;
    for (Node node : seeds) reach(node, 0);
    const Value step = search(budget);
    if (step > 0) shift(step);
    for (Node node : reached_) distance_[node] = kFar;
    reached_.clear();
    border_.clear();
    beyond_ = {};
    return step > 0 || higher_level;
  }

  // Gives the arcs their final tensions, and visits the nodes and the arcs where that is not 0.
  template <class VisitNode, class VisitArc>
  void finish(VisitNode visit_node, VisitArc visit_arc) {
    for (auto [node, step] : second_steps_) value_[node] += step;
    for (Half e : stretched_) {
      stretch(e);
      if (arcs_.arc(e).tension != 0) visit_arc(e);
    }
    for (Node node : shifted_) {
      if (value_[node] != 0) visit_node(node, value_[node]);
    }
  }

  void reset() {
    for (Node node : shifted_) {
      value_[node] = 0;
      is_shifted_[node] = false;
    }
    for (Half e : stretched_) {
      is_stretched_[e] = false;
      if (arcs_.arc(e).tension != 0) arcs_.set_tension(e, 0);
    }
    shifted_.clear();
    stretched_.clear();
    second_steps_.clear();
    higher_level.reset();
  }

 private:
  static constexpr Value kFar = INT64_MAX;

  struct Closed {  // a link that was not open when its node was scanned
    Node from;
    Link link;
  };

  Number surplus(Node node) const { return side_ ? -excess_[node] : excess_[node]; }
  Value sign() const { return side_ ? 1 : -1; }
  void reach(Node node, Value distance) {
    distance_[node] = distance;
    reached_.push_back(node);
  }

  // Dijkstra's algorithm on the reduced costs. Returns the length of the step to take, or 0.
  //
  // Past the first cut it goes on for as long again, until it has found room for the whole surplus. So nested cuts
  // and far sinks mostly need one step together, and yet the search never gets lost in a large open region.
  Value search(std::size_t budget) {
    Wide<Number> unplaced = 0;
    Value here = 0, last_taker = 0;
    std::size_t priced = 0;
    std::size_t work = 0;
    for (std::size_t next = 0;; ++next) {
      if (next == reached_.size()) {
        if (here == 0 && !first_cut_has_room()) return 0;
        if (here == 0) budget = 2 * work + 64;
        for (; priced < border_.size(); ++priced) price(border_[priced]);
        if (!reach_nearest_beyond()) {
          spare_room();  // which is negative, since a surplus is left
          return 0;
        }
        here = distance_[reached_.back()];
      }
      const Node node = reached_[next];
      if (surplus(node) < 0) {
        if (here == 0) return 0;
        last_taker = here;
      }
      unplaced += surplus(node);
      work += links_[node].size() + 1;
      if (unplaced <= 0 || work > budget) break;
      scan(node);
    }
    return last_taker > 0 ? last_taker : here;
  }

  // Reaches all the nearest nodes beyond the border, and returns whether there are any.
  bool reach_nearest_beyond() {
    while (!beyond_.empty() && distance_[beyond_.top().second] != kFar) beyond_.pop();
    if (beyond_.empty()) return false;
    const Value nearest = -beyond_.top().first;
    while (!beyond_.empty() && -beyond_.top().first == nearest) {
      if (distance_[beyond_.top().second] == kFar) reach(beyond_.top().second, nearest);
      beyond_.pop();
    }
    return true;
  }

  void scan(Node node) {
    for (Link link : links_[node]) {
      if (distance_[link.to] != kFar) continue;
      if (arcs_.is_open(link.half ^ side_)) {
        reach(link.to, distance_[node]);
      } else {
        border_.push_back({node, link});
      }
    }
    poll_.tick(links_[node].size() + 1);
  }

  void price(Closed closed) {
    const Node from = closed.from, to = closed.link.to;
    if (distance_[to] != kFar) return;
    arcs_.for_both(closed.link.half ^ side_, [&](Half half) {
      if (auto cost = arcs_.cost(half)) {
        beyond_.emplace(-(distance_[from] + *cost + sign() * (value_[to] - value_[from])), to);
      }
    });
  }

  // A cut that needs every unit at the level is full once the round is over. Then a second step fixes its arcs, where
  // one step would only narrow them.
  bool first_cut_has_room() {
    const Wide<Number> spare = spare_room();
    if (spare == 0) {
      for (Node node : reached_) second_steps_.emplace_back(node, sign());
    }
    return spare >= 0;
  }

  // How much more than their surplus could leave the reached nodes. If that is negative, it takes a Newton step.
  Wide<Number> spare_room() {
    Wide<Number> spare = 0;
    std::vector<Slots<Number>> above;
    for (Node node : reached_) spare -= surplus(node);
    for (Closed closed : border_) {
      if (distance_[closed.link.to] != kFar) continue;
      arcs_.for_both(closed.link.half ^ side_, [&](Half half) {
        const FairArc<Number>& arc = arcs_.arc(half / 2);
        const Number most = arcs_.ceiling(arc);
        spare += half & 1 ? arc.flow - arc.lower : most - arc.flow;
        if (half % 2 == 0 && most < arc.upper) above.push_back({{most, arc.upper, arc.size}});
      });
    }
    if (spare < 0) higher_level = select_unit(above, -spare);
    return spare;
  }

  void shift(Value step) {
    for (Node node : reached_) {
      if (distance_[node] >= step) break;
      value_[node] += sign() * (step - distance_[node]);
      if (!is_shifted_[node]) {
        is_shifted_[node] = true;
        shifted_.push_back(node);
      }
    }
    for (Closed closed : border_) {
      if (distance_[closed.from] >= step) break;
      if (distance_[closed.from] == distance_[closed.link.to]) continue;
      arcs_.for_both(closed.link.half, [&](Half half) {
        if (!is_stretched_[half / 2]) {
          is_stretched_[half / 2] = true;
          stretched_.push_back(half / 2);
        }
        stretch(half / 2);
      });
    }
  }

  void stretch(Half e) { arcs_.set_tension(e, value_[graph_.head[e]] - value_[graph_.tail[e]]); }

  Graph graph_;
  ArcsAtLevel<Number>& arcs_;
  Adjacency& links_;
  const Buffer<Number>& excess_;
  Poll& poll_;
  Buffer<Value> value_, distance_;
  std::vector<bool> is_shifted_, is_stretched_;
  std::vector<Node> shifted_;
  std::vector<Half> stretched_;
  std::vector<std::pair<Node, Value>> second_steps_;

  // The search in progress.
  int side_ = 0;
  std::vector<Node> reached_;  // by distance
  std::vector<Closed> border_;
  std::priority_queue<std::pair<Value, Node>> beyond_;  // minus a distance, and a node
};

}  // namespace decmin
