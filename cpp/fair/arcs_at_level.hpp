// The residual graph of one round of a dec-min flow.
//
// A round has a level. A fair arc's units above it are forbidden, those at it cost 1, and those below it are free. An
// arc keeps to the flows that are cheapest at its tension, which is the potential of its head less that of its tail.
//
// Two arcs that join the same nodes in opposite directions, as on a two-way street, are twins. Searches see only the
// first, whose halves stand for both. That halves their work, and flow one way always cancels flow the other way.
#pragma once

#include <optional>
#include <vector>

#include "fair/units.hpp"
#include "support/adjacency.hpp"

namespace decmin {

enum class Role : std::uint8_t {
  kPlain,  // its units cost nothing
  kFair,
  kDue,  // its one unit costs -1
};

template <class Number>
struct FairArc : Slot<Number> {
  static constexpr Half kNoTwin = UINT32_MAX;

  Number flow;
  Role role;
  std::int8_t tension = 0;  // cut off at -2 and 2
  bool moved = false;
  Half twin = kNoTwin;
};

template <class Number>
class ArcsAtLevel {
 public:
  using Arc = FairArc<Number>;

  // Arcs of size 0 are not fair. Unless they are `sized`, all others have size 1.
  ArcsAtLevel(const Graph& graph, View<Number> lower, View<Number> upper, View<Number> flow, View<Number> size,
              bool sized, Poll& poll)
      : sized_(sized), gates_(2 * graph.arcs) {
    arcs_.reserve(graph.arcs);
    in_blocks(graph.arcs, poll, [&](std::size_t e) {
      arcs_.push_back({{lower[e], upper[e], size[e]}, flow[e], size[e] == 0 ? Role::kPlain : Role::kFair});
      move(Half(e), 0);
    });
    find_twins(graph, poll);
    in_blocks(graph.arcs, poll, [&](std::size_t e) { update_gates(Half(e)); });
  }

  std::size_t size() const { return arcs_.size(); }
  const Arc& arc(Half e) const { return arcs_[e]; }
  const Unit<Number>& level() const { return level_; }

  // All tensions must be 0.
  void set_level(const Unit<Number>& level) {
    level_ = level;
    // Gates are cut off at kOpen + 1, so at that level a gate cannot tell an arc below it from one at it.
    const bool gates_decide = !sized_ && level.count > kOpen + 1 && level.count < kClosed;
    open_below_ = gates_decide ? gate_of(level.count) : kOpen + 1;
    closed_from_ = gates_decide ? open_below_ : kClosed;
  }

  // Visits the half, and that of the twin which leads the same way.
  template <class Visit>
  void for_both(Half half, Visit visit) const {
    visit(half);
    if (Half twin = arcs_[half / 2].twin; twin != Arc::kNoTwin) visit(2 * twin + (half + 1) % 2);
  }

  // What a search needs, on the halves that are links.

  Adjacency links(const Graph& graph, Poll& poll) const {
    return {graph, [&](Half half) { return is_link(half); }, poll};
  }

  bool is_link(Half half) const {
    bool free = false;
    for_both(half, [&](Half one) { free |= arcs_[one / 2].lower < arcs_[one / 2].upper; });
    return free && half / 2 < arcs_[half / 2].twin;
  }

  bool is_open(Half half) const {
    return gates_[half] < open_below_ || (gates_[half] < closed_from_ && (*this)[half] > 0);
  }

  Number operator[](Half half) const {
    Number sum = 0;
    for_both(half, [&](Half one) { sum = guarded(sum) + room(one); });
    return sum;
  }

  void push(Half half, const Number& amount) {
    const Half e = half / 2, twin = arcs_[e].twin;
    if (twin == Arc::kNoTwin) {
      move(e, half & 1 ? -amount : amount);
    } else {
      const Half falls = half & 1 ? e : twin, rises = half & 1 ? twin : e;
      const Number cancelled = std::min(amount, room(2 * falls + 1));
      if (cancelled > 0) move(falls, -cancelled);
      if (cancelled < amount) move(rises, amount - cancelled);
    }
    update_gates(e);
  }

  // The rest is about single arcs.

  // What one more unit along the half costs, or nothing if there may be no such unit.
  std::optional<int> cost(Half half) const {
    const Arc& arc = arcs_[half / 2];
    if (arc.flow == (half & 1 ? arc.lower : arc.upper)) return std::nullopt;
    int cost = arc.role == Role::kDue ? -1 : 0;
    if (arc.role == Role::kFair) {
      cost = 1 + Unit<Number>{half & 1 ? arc.flow : arc.flow + 1, arc.size}.compare_value(level_);
      if (cost > 1) return std::nullopt;
    }
    return half & 1 ? -cost : cost;
  }

  // The most that the arc may carry, at any tension.
  Number ceiling(const Arc& arc) const {
    return arc.role == Role::kFair ? arc.template around<true>(level_).upper : arc.upper;
  }

  void set_tension(Half e, std::int64_t tension) {
    arcs_[e].tension = std::int8_t(std::clamp<std::int64_t>(tension, -2, 2));
    update_gates(e);
  }

  void set_role(Half e, Role role) {
    arcs_[e].role = role;
    update_gates(e);
  }

  // Moves the arc to the nearest flow that it is allowed, and returns the change.
  Number clamp(Half e) {
    auto [lower, upper] = allowed(arcs_[e]);
    Number change = std::clamp(arcs_[e].flow, lower, upper) - arcs_[e].flow;
    move(e, change);
    update_gates(e);
    return change;
  }

  // Makes the arc plain, with the flows that it is allowed now as its bounds.
  void narrow(Half e) {
    Arc& arc = arcs_[e];
    auto [lower, upper] = allowed(arc);
    arc.lower = lower;
    arc.upper = upper;
    arc.tension = 0;
    set_role(e, Role::kPlain);
  }

  // Visits the fair arcs that may have moved since the last call.
  template <class Visit>
  void for_each_moved(Visit visit) {
    for (Half e : moved_) {
      arcs_[e].moved = false;
      visit(e);
    }
    moved_.clear();
  }

 private:
  // A half's gate is the level from which down it is closed. It saves a look at the arcs, unless there are sizes or
  // the level is too large for it, and so a new level opens and closes halves at no cost.
  using Gate = std::int32_t;
  static constexpr Gate kOpen = INT32_MIN, kClosed = INT32_MAX;

  static Gate gate_of(const Number& count) {
    return Gate(std::int64_t(std::clamp<Number>(count, kOpen + 1, kClosed - 1)));
  }

  void find_twins(const Graph& graph, Poll& poll) {
    Adjacency links = this->links(graph, poll);
    std::vector<Half> arc_to(graph.nodes, Arc::kNoTwin);
    for (Node node = 0; node < graph.nodes; ++node) {
      for (Link link : links[node]) {
        if (link.half % 2 == 0 && link.to > node) arc_to[link.to] = link.half / 2;
      }
      for (Link link : links[node]) {
        if (link.half % 2 == 0 || arc_to[link.to] == Arc::kNoTwin) continue;
        const Half e = std::exchange(arc_to[link.to], Arc::kNoTwin);
        arcs_[e].twin = link.half / 2;
        arcs_[link.half / 2].twin = e;
      }
      for (Link link : links[node]) arc_to[link.to] = Arc::kNoTwin;
      poll.tick(links[node].size());
    }
  }

  Bounds<Number> allowed(const Arc& arc) const {
    if (arc.role == Role::kFair) {
      if (arc.tension < 0) return {arc.lower, arc.lower};
      auto [below, through] = arc.template around<true>(level_);
      if (arc.tension == 0) return {arc.lower, below};
      return {arc.tension == 1 ? below : through, through};
    }
    const int gain = arc.tension + (arc.role == Role::kDue);
    return {gain > 0 ? arc.upper : arc.lower, gain < 0 ? arc.lower : arc.upper};
  }

  Number room(Half half) const {
    const Arc& arc = arcs_[half / 2];
    return half & 1 ? arc.flow - allowed(arc).lower : allowed(arc).upper - arc.flow;
  }

  void move(Half e, const Number& amount) {
    Arc& arc = arcs_[e];
    arc.flow += amount;
    if (arc.role != Role::kFair || arc.moved) return;
    arc.moved = true;
    moved_.push_back(e);
  }

  void update_gates(Half e) {
    e = std::min(e, arcs_[e].twin);
    Gate gates[2] = {kClosed, kClosed};
    for_both(2 * e, [&](Half half) {
      const Arc& arc = arcs_[half / 2];
      const bool follows_level = arc.role == Role::kFair && arc.tension == 0;
      const Bounds<Number> range = follows_level ? Bounds<Number>{arc.lower, arc.upper} : allowed(arc);
      Gate& rise = gates[half % 2];
      Gate& fall = gates[1 - half % 2];
      if (arc.flow < range.upper) rise = std::min(rise, follows_level ? gate_of(arc.flow + 1) : kOpen);
      if (arc.flow > range.lower) fall = kOpen;
    });
    gates_[2 * e] = gates[0];
    gates_[2 * e + 1] = gates[1];
  }

  bool sized_;
  Buffer<Arc> arcs_;
  Buffer<Gate> gates_;
  std::vector<Half> moved_;
  Unit<Number> level_{0, 1};
  Gate open_below_ = kOpen + 1, closed_from_ = kClosed;
};

}  // namespace decmin
