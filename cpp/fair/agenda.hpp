// The arcs that the rounds of a dec-min flow have yet to deal with, by level.
#pragma once

#include <map>
#include <vector>

#include "fair/arcs_at_level.hpp"

namespace decmin {

template <class Number>
class Agenda {
 public:
  explicit Agenda(ArcsAtLevel<Number>& arcs) : arcs_(arcs) {
    for (Half e = 0; e < arcs.size(); ++e) {
      const FairArc<Number>& arc = arcs.arc(e);
      listed_.push_back(arc.lower);
      if (arc.role == Role::kFair && (!lowest_bound_ || arc.lower < *lowest_bound_)) lowest_bound_ = arc.lower;
    }
  }

  // The least lower bound of a fair arc at the start.
  const Number& lowest_bound() const { return *lowest_bound_; }

  // The level `stride` units below the highest fair flow, or a higher one at which an arc is due. Nothing if all arcs
  // are settled.
  std::optional<Unit<Number>> next_level(const Number& stride) {
    arcs_.for_each_moved([&](Half e) { list(e); });
    std::optional<Unit<Number>> level;
    while (!level && !fair_.empty()) {
      const auto& [unit, arcs] = *fair_.begin();
      const FairArc<Number>& top = arcs_.arc(arcs.back());
      if (top.role == Role::kFair && unit.compare_value({top.flow, top.size}) == 0) {
        level = {std::max<Number>(top.flow - stride, top.lower + 1), top.size};
      } else {
        list(take_top());
      }
    }
    if (!due_.empty() && (!level || due_.begin()->first.compare_value(*level) > 0)) level = due_.begin()->first;
    return level;
  }

  // Visits the fair arcs that may reach the level. They are listed again once they count as moved.
  template <class Visit>
  void take_fair(Visit visit) {
    while (!fair_.empty() && fair_.begin()->first.compare_value(arcs_.level()) >= 0) {
      if (Half e = take_top(); arcs_.arc(e).role == Role::kFair) visit(e);
    }
  }

  std::vector<Half> take_due() {
    auto found = due_.extract(arcs_.level());
    return found ? std::move(found.mapped()) : std::vector<Half>();
  }

  // The arc is due at the level of its lower bound.
  void add_due(Half e) { due_[{arcs_.arc(e).lower, arcs_.arc(e).size}].push_back(e); }

 private:
  struct Higher {
    bool operator()(const Unit<Number>& one, const Unit<Number>& other) const { return one.compare_value(other) > 0; }
  };

  // An arc that falls stays listed under its old flow until that comes up. One that rises is listed a second time.
  void list(Half e) {
    const FairArc<Number>& arc = arcs_.arc(e);
    if (arc.role != Role::kFair || arc.flow <= listed_[e]) return;
    listed_[e] = arc.flow;
    fair_[{arc.flow, arc.size}].push_back(e);
  }

  Half take_top() {
    auto& [unit, arcs] = *fair_.begin();
    const Half e = arcs.back();
    if (unit.compare_value({listed_[e], arcs_.arc(e).size}) == 0) listed_[e] = arcs_.arc(e).lower;
    arcs.pop_back();
    if (arcs.empty()) fair_.erase(fair_.begin());
    return e;
  }

  ArcsAtLevel<Number>& arcs_;
  std::vector<Number> listed_;  // the highest flow under which the arc is listed, or else its lower bound
  std::optional<Number> lowest_bound_;
  std::map<Unit<Number>, std::vector<Half>, Higher> fair_, due_;
};

}  // namespace decmin
