// The potential of one round of a dec-min flow, and what its cuts say about the level.
//
// All work is local: it touches only the nodes that shift, and the arcs that leave them.
#pragma once

#include <vector>

#include "fair/arcs_at_level.hpp"

namespace decmin {

template <class Number>
class RoundPotential {
 public:
  using Value = std::int64_t;

  RoundPotential(const Graph& graph, ArcsAtLevel<Number>& arcs)
      : graph_(graph), arcs_(arcs), value_(graph.nodes, 0), is_shifted_(graph.nodes), is_stretched_(graph.arcs) {}

  // Set once a cut has too little room at this level: the level at which it has enough.
  std::optional<Unit<Number>> higher_level;

  bool is_zero() const { return shifted_.empty(); }
  Value operator[](Node node) const { return value_[node]; }

  // The caller stretches the links whose ends have shifted by different steps.
  void shift(Node node, Value step) {
    value_[node] += step;
    if (is_shifted_[node]) return;
    is_shifted_[node] = true;
    shifted_.push_back(node);
  }

  // A step that is taken when the round is over.
  void shift_at_last(Node node, Value step) { last_steps_.emplace_back(node, step); }

  void stretch(Half link) {
    arcs_.for_both(link, [&](Half half) {
      if (!is_stretched_[half / 2]) {
        is_stretched_[half / 2] = true;
        stretched_.push_back(half / 2);
      }
      set_tension(half / 2);
    });
  }

  // How much more than `surplus` could cross the links of a cut. If that is negative, it takes a Newton step.
  Wide<Number> spare_room(const std::vector<Half>& cut, const Wide<Number>& surplus) {
    Wide<Number> spare = -surplus;
    above_.clear();
    for (Half link : cut) {
      arcs_.for_both(link, [&](Half half) {
        const FairArc<Number>& arc = arcs_.arc(half / 2);
        if (half & 1) {
          spare += arc.flow - arc.lower;
        } else {
          const Number most = arcs_.ceiling(arc);
          spare += most - arc.flow;
          if (most < arc.upper) above_.push_back({{most, arc.upper, arc.size}});
        }
      });
    }
    if (spare < 0) higher_level = select_unit(above_, -spare);
    return spare;
  }

  // Gives the arcs their final tensions, and visits the nodes and the arcs where that is not 0.
  template <class VisitNode, class VisitArc>
  void finish(VisitNode visit_node, VisitArc visit_arc) {
    for (auto [node, step] : last_steps_) value_[node] += step;
    for (Half e : stretched_) {
      set_tension(e);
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
      arcs_.set_tension(e, 0);
    }
    shifted_.clear();
    stretched_.clear();
    last_steps_.clear();
    higher_level.reset();
  }

 private:
  void set_tension(Half e) { arcs_.set_tension(e, value_[graph_.head[e]] - value_[graph_.tail[e]]); }

  Graph graph_;
  ArcsAtLevel<Number>& arcs_;
  Buffer<Value> value_;
  std::vector<bool> is_shifted_, is_stretched_;
  std::vector<Node> shifted_;
  std::vector<Half> stretched_;
  std::vector<std::pair<Node, Value>> last_steps_;
  std::vector<Slots<Number>> above_;
};

}  // namespace decmin
