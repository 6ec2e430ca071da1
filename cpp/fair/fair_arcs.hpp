// Dec-min flow on any set of arcs (Frank and Murota, "Fair integral network flows", Sections 8 to 10), with sizes.
//
// A round takes all arcs below its level, and routes the excess that this leaves along cheapest paths, so that the
// fewest units return to the level. Its potential then narrows the bounds of the arcs that it separates.
// An arc narrowed to {k - 1, k} is finished if all sizes are equal. Otherwise it is due again at the level
// (k - 1) / size, where its top unit costs -1.
//
// All rounds share one flow, and a round touches only the arcs that reach its level and the nodes near them. Levels are
// guessed: a guess that is too high finds a zero potential and doubles the stride, and a guess that is too low meets a
// cut with too little room and takes a Newton step up. At most two rounds for each fair arc have a potential.
#pragma once

#include <vector>

#include "fair/agenda.hpp"
#include "fair/round_router.hpp"

namespace decmin {

template <class Number>
struct Rounds {
  Buffer<Number> flow;
  std::vector<Unit<Number>> levels;  // decreasing
  Buffer<Node> round, node;          // the potentials' entries that are not 0
  Buffer<std::int64_t> value;
};

template <class Number>
class FairArcs {
 public:
  // The flow is feasible, and a dec-min one exists. Arcs of size 0 are not fair.
  FairArcs(const Graph& graph, View<Number> lower, View<Number> upper, View<Number> flow, View<Number> size, bool sized,
           Poll& poll)
      : graph_(graph),
        sized_(sized),
        poll_(poll),
        arcs_(graph, lower, upper, flow, size, sized, poll),
        agenda_(arcs_),
        potential_(graph, arcs_),
        router_(graph, arcs_, potential_, poll) {}

  // A `rough` answer leaves out the round that would bring arcs down to the lowest bound of all. As a start for finer
  // steps it is as good, and in a sparse network that round takes longer than all the others.
  Rounds<Number> solve(bool rough = false) {
    Number stride = 0;
    while (auto guess = agenda_.next_level(stride)) {
      if (rough && !sized_ && guess->count <= agenda_.lowest_bound() + 1) {
        if (stride == 0) break;
        stride = 0;
        continue;
      }
      open_round(*guess);
      router_.route();
      while (potential_.higher_level) {
        raise_level(*potential_.higher_level);
        router_.route();
      }
      if (arcs_.level().compare_value(*guess) != 0 || !potential_.is_zero()) {
        stride = stride / 4;
      } else if (!std::is_trivial_v<Number> || stride < kLongestStride) {
        stride = stride * 2 + 1;
      }
      close_round();
    }
    for (Half e = 0; e < arcs_.size(); ++e) rounds_.flow.push_back(arcs_.arc(e).flow);
    return std::move(rounds_);
  }

 private:
  inline static const std::int64_t kLongestStride = std::int64_t(1) << 60;

  void open_round(const Unit<Number>& level) {
    arcs_.set_level(level);
    agenda_.take_fair([&](Half e) { clamp(e); });
    due_ = agenda_.take_due();
    for (Half e : due_) {
      arcs_.set_role(e, Role::kDue);
      clamp(e);
    }
  }

  // Leaves the change at the arc's ends.
  void clamp(Half e) {
    poll_.tick(8);
    Number change = arcs_.clamp(e);
    if (change == 0) return;
    router_.add_excess(graph_.tail[e], -change);
    router_.add_excess(graph_.head[e], change);
  }

  void raise_level(Unit<Number> level) {
    for (Half e : std::exchange(due_, {})) {
      arcs_.set_role(e, Role::kPlain);
      agenda_.add_due(e);
    }
    potential_.reset();
    arcs_.set_level(level);
  }

  // Narrows the bounds to the round's optima, and records its potential.
  void close_round() {
    auto record = [&](Node node, std::int64_t value) {
      if (rounds_.levels.empty() || rounds_.levels.back().compare_value(arcs_.level()) != 0) {
        rounds_.levels.push_back(arcs_.level());
      }
      rounds_.round.push_back(Node(rounds_.levels.size() - 1));
      rounds_.node.push_back(node);
      rounds_.value.push_back(value);
    };
    potential_.finish(record, [&](Half e) { narrow(e); });
    for (Half e : std::exchange(due_, {})) {
      if (arcs_.arc(e).role == Role::kDue) narrow(e);
    }
    potential_.reset();
    poll_.done = double(finished_arcs_) / double(arcs_.size());
  }

  void narrow(Half e) {
    const FairArc<Number>& arc = arcs_.arc(e);
    const bool fair = arc.role == Role::kFair;
    arcs_.narrow(e);
    finished_arcs_ += fair;
    if (fair && sized_ && arc.lower < arc.upper) agenda_.add_due(e);
  }

  Graph graph_;
  bool sized_;
  Poll& poll_;
  ArcsAtLevel<Number> arcs_;
  Agenda<Number> agenda_;
  RoundPotential<Number> potential_;
  RoundRouter<Number> router_;
  Rounds<Number> rounds_;
  std::size_t finished_arcs_ = 0;
  std::vector<Half> due_;  // in the round in progress
};

}  // namespace decmin
