// Dec-min flow on any set of arcs (Frank and Murota, "Fair integral network flows", Sections 8 to 10), with sizes.
//
// A round takes all arcs below its level, and routes the excess that this leaves by the primal-dual method, so that the
// fewest units return to the level. Its potential then narrows the bounds of the arcs that it separates.
// An arc narrowed to {k - 1, k} is finished if all sizes are equal. Otherwise it is due again at the level
// (k - 1) / size, where its top unit costs -1.
//
// All rounds share one flow, and a round touches only the arcs that reach its level and the nodes near them. Levels are
// guessed: a guess that is too high finds a zero potential and doubles the stride, and a guess that is too low meets a
// cut with too little room and takes a Newton step up. At most two rounds for each fair arc have a potential.
#pragma once

#include <numeric>
#include <vector>

#include "fair/agenda.hpp"
#include "fair/round_potential.hpp"
#include "maxflow/router.hpp"
#include "maxflow/shortcuts.hpp"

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
        state_(graph.nodes, arcs_.links(graph, poll), arcs_),
        router_(state_, poll),
        shortcuts_(state_, poll),
        potential_(graph, arcs_, state_.all_links(), state_.excess, poll),
        all_(graph.nodes),
        fixed_at_(graph.nodes),
        is_root_(graph.nodes) {
    std::fill(state_.excess.begin(), state_.excess.end(), Number(0));
    std::fill(state_.label.begin(), state_.label.end(), 0);
    std::iota(all_.begin(), all_.end(), 0);
  }

  Rounds<Number> solve() {
    Number stride = 0;
    while (auto guess = agenda_.next_level(stride)) {
      open_round(*guess);
      while (!roots_.empty()) route_or_open_cut();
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
  static constexpr std::size_t kWorkBeforeProbes = 100;  // for each root

  void open_round(const Unit<Number>& level) {
    arcs_.set_level(level);
    shortcuts_left_ = 4;
    agenda_.take_fair([&](Half e) { clamp(e); });
    due_ = agenda_.take_due();
    for (Half e : due_) {
      arcs_.set_role(e, Role::kDue);
      clamp(e);
    }
    for (Node node : roots_) is_root_[node] = false;
  }

  // Leaves the change at the arc's ends.
  void clamp(Half e) {
    poll_.tick(8);
    Number change = arcs_.clamp(e);
    if (change == 0) return;
    add_excess(graph_.tail[e], -change);
    add_excess(graph_.head[e], change);
  }

  void add_excess(Node node, const Number& amount) {
    state_.excess[node] = guarded<Number>(state_.excess[node] + amount);
    if (is_root_[node]) return;
    is_root_[node] = true;
    roots_.push_back(node);
  }

  // Routes all it can, and then opens a cut. A long search is interrupted if some single roots are shut in: what they
  // hold back may be just what it is looking for, far away.
  void route_or_open_cut() {
    std::size_t next_probe = kWorkBeforeProbes * roots_.size();
    auto interrupt = [&](std::size_t work) {
      if (work < next_probe) return false;
      next_probe = 4 * work;
      auto is_unbalanced = [&](Node node) { return state_.excess[node] != 0; };
      const std::size_t budget = work / 8 / std::count_if(roots_.begin(), roots_.end(), is_unbalanced);
      return open_small_cuts(budget) || take_shortcuts(budget);
    };
    if (router_.route_locally(roots_, span_of(all_), interrupt)) open_smaller_side();
    if (auto level = potential_.higher_level) {
      for (Half e : std::exchange(due_, {})) {
        arcs_.set_role(e, Role::kPlain);
        agenda_.add_due(e);
      }
      potential_.reset();
      arcs_.set_level(*level);
    }
  }

  bool open_small_cuts(std::size_t budget) {
    bool opened = false;
    for (Node& node : roots_) {
      if (state_.excess[node] == 0 || potential_.higher_level) continue;
      opened |= potential_.open_cut(state_.excess[node] < 0, {&node, &node + 1}, budget);
    }
    return opened;
  }

  // Each success starts the router anew, so a round gets only a few.
  bool take_shortcuts(std::size_t budget) {
    if (!state_.all_links().has_hubs() || shortcuts_left_ == 0) return false;
    bool moved = false;
    for (Node root : roots_) {
      if (state_.all_links()[root].size() <= Adjacency::kHub) moved |= shortcuts_.route(root, budget);
    }
    shortcuts_left_ -= moved;
    return moved;
  }

  void open_smaller_side() {
    Span<Node> roots = span_of(roots_);
    Node* middle = std::stable_partition(roots.first, roots.last, [&](Node node) { return state_.excess[node] > 0; });
    for (std::size_t budget = 16 * roots.size();; budget *= 4) {
      if (potential_.open_cut(0, {roots.first, middle}, budget)) return;
      if (potential_.open_cut(1, {middle, roots.last}, budget)) return;
    }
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
    if (arc.lower == arc.upper) {
      drop_fixed_links(graph_.tail[e]);
      drop_fixed_links(graph_.head[e]);
    }
  }

  // It waits until a fair share of them may be fixed, so that hubs are not scanned in every round.
  void drop_fixed_links(Node node) {
    ++fixed_at_[node];
    if (8 * fixed_at_[node] < state_.all_links()[node].size()) return;
    state_.all_links().filter(node, [&](Link link) { return arcs_.is_link(link.half); });
    fixed_at_[node] = 0;
  }

  Graph graph_;
  bool sized_;
  Poll& poll_;
  ArcsAtLevel<Number> arcs_;
  Agenda<Number> agenda_;
  RoutingState<Number, ArcsAtLevel<Number>> state_;
  Router<Number, ArcsAtLevel<Number>> router_;
  Shortcuts<Number, ArcsAtLevel<Number>> shortcuts_;
  RoundPotential<Number> potential_;
  std::vector<Node> all_;
  std::vector<std::size_t> fixed_at_;  // each node's arcs that were fixed since its links were last filtered
  Rounds<Number> rounds_;
  std::size_t finished_arcs_ = 0;

  // The round in progress.
  std::vector<Half> due_;
  std::vector<Node> roots_;  // the nodes that may have an excess or a deficit
  std::vector<bool> is_root_;
  int shortcuts_left_ = 0;
};

}  // namespace decmin
