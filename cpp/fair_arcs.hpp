// Dec-min flow on any set of arcs (Frank and Murota, "Fair integral network flows", Sections 8 to 10), with sizes.
//
// A round has a level. Units above it are forbidden, units at it cost 1, and units below it are free. The round finds
// a cheapest flow by the primal-dual method, and its potential narrows the bounds of the arcs that it separates.
// An arc narrowed to {k - 1, k} is finished if all sizes are equal. Otherwise it is due again at the level
// (k - 1) / size, where its top unit costs -1.
//
// All rounds share one flow, and a round touches only the arcs that reach its level and the nodes near them. Levels are
// guessed: a guess that is too high finds a zero potential and doubles the stride, and a guess that is too low meets a
// cut with too little room and takes a Newton step up. At most two rounds for each fair arc have a potential.
#pragma once

#include <numeric>
#include <queue>
#include <vector>

#include "router.hpp"
#include "units.hpp"

namespace decmin {

template <class Number>
struct Rounds {
  Buffer<Number> flow;
  std::vector<Unit<Number>> levels;  // decreasing
  Buffer<Node> round, node, value;   // the potentials' entries that are not 0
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
        rooms_(graph.arcs),
        bulk_(graph.nodes,
              Adjacency(
                  graph, [&](Half half) { return lower[half / 2] < upper[half / 2]; }, poll),
              rooms_),
        links_(bulk_.all_links()),
        excess_(bulk_.excess),
        nodes_(graph.nodes),
        queued_(graph.arcs),
        movable_(graph.arcs) {
    std::fill(excess_.begin(), excess_.end(), Number(0));
    std::iota(movable_.begin(), movable_.end(), 0);
    arcs_.reserve(graph.arcs);
    for (std::size_t e = 0; e < graph.arcs; ++e) {
      arcs_.push_back({{lower[e], upper[e], size[e]}, flow[e], size[e] == 0 ? Role::kPlain : Role::kOpen});
      queued_[e] = lower[e];
      note_change(Half(e));
    }
  }

  Rounds<Number> solve() {
    Number stride = 0;
    while (choose_level(stride)) {
      Unit<Number> guess = level_;
      clamp_to_level();
      relieve_all();
      if (level_.compare_value(guess) != 0 || !shifted_.empty()) {
        stride = stride / 4;
      } else if (!std::is_trivial_v<Number> || stride < kLongestStride) {
        stride = stride * 2 + 1;
      }
      close_round();
    }
    for (const Arc& arc : arcs_) rounds_.flow.push_back(arc.flow);
    return std::move(rounds_);
  }

 private:
  enum class Role : std::uint8_t { kPlain, kOpen, kDue };

  struct Arc : Slot<Number> {
    Number flow;
    Role role;
    bool changed = false, narrowed = false;
  };

  struct NodeState {
    Node potential = 0;
    bool shifted = false;
    std::uint64_t mark = 0;  // the search and its direction
    Half parent = 0;         // the half by which flow moves between the node and the rest of its search tree
  };

  struct Entry {
    Unit<Number> unit;
    Half arc;
    bool operator<(const Entry& other) const { return unit.compare_value(other.unit) < 0; }
  };

  struct Search {
    std::vector<Node> reached;
    std::size_t next, work;
  };

  inline static const std::int64_t kLongestStride = std::int64_t(1) << 60;

  // The flows that the arc may take at this level when its head's potential exceeds its tail's by `tension`.
  Bounds<Number> allowed(const Arc& arc, Node tension) const {
    if (arc.role == Role::kOpen) {
      auto [below, through] = arc.template around<true>(level_);
      if (tension == 0) return {arc.lower, below};
      if (tension < 0) return {arc.lower, arc.lower};
      return {tension == 1 ? below : through, through};
    }
    tension += arc.role == Role::kDue;
    return {tension > 0 ? arc.upper : arc.lower, tension < 0 ? arc.lower : arc.upper};
  }

  Node tension(Half arc) const { return nodes_[graph_.head[arc]].potential - nodes_[graph_.tail[arc]].potential; }
  Node start_of(Half half) const { return half & 1 ? graph_.head[half / 2] : graph_.tail[half / 2]; }

  Number room(Half half, Node rise) const {
    const Arc& arc = arcs_[half / 2];
    return half & 1 ? arc.flow - allowed(arc, -rise).lower : allowed(arc, rise).upper - arc.flow;
  }
  Number room(Half half) const { return room(half, half & 1 ? -tension(half / 2) : tension(half / 2)); }

  void note_change(Half arc) {
    if (arcs_[arc].role == Role::kOpen && !std::exchange(arcs_[arc].changed, true)) changed_.push_back(arc);
  }

  // Guesses the next level, `stride` units below the highest flow. Returns false when all is settled.
  bool choose_level(const Number& stride) {
    for (Half e : changed_) {
      arcs_[e].changed = false;
      enqueue(e);
    }
    changed_.clear();
    while (!open_.empty() && !is_current(open_.top())) enqueue(dequeue());
    if (!open_.empty()) {
      const Arc& top = arcs_[open_.top().arc];
      level_ = {std::max<Number>(top.flow - stride, top.lower + 1), top.size};
    }
    if (!due_.empty() && (open_.empty() || due_.top().unit.compare_value(level_) > 0)) level_ = due_.top().unit;
    return !open_.empty() || !due_.empty();
  }

  // The heap of open arcs is lazy: queued_[e] is at least the flow, and is the key of the arc's one live entry.
  bool is_current(const Entry& entry) const {
    const Arc& arc = arcs_[entry.arc];
    return arc.role == Role::kOpen && arc.lower < arc.flow && arc.flow == entry.unit.count;
  }

  void enqueue(Half e) {
    const Arc& arc = arcs_[e];
    if (arc.role != Role::kOpen || arc.flow <= queued_[e] || arc.flow == arc.lower) return;
    open_.push({{queued_[e] = arc.flow, arc.size}, e});
  }

  Half dequeue() {
    Entry entry = open_.top();
    open_.pop();
    poll_.tick(8);
    if (queued_[entry.arc] == entry.unit.count) queued_[entry.arc] = arcs_[entry.arc].lower;
    return entry.arc;
  }

  // Moves the arc into the range that a zero potential allows, and leaves the difference at its ends.
  void clamp(Half e) {
    auto [lower, upper] = allowed(arcs_[e], 0);
    Number change = std::clamp(arcs_[e].flow, lower, upper) - arcs_[e].flow;
    arcs_[e].flow += change;
    note_change(e);
    if (change == 0) return;
    for (Node node : {graph_.tail[e], graph_.head[e]}) {
      excess_[node] = guarded<Number>(excess_[node] + (change = -change));
      if (excess_[node] != 0) (excess_[node] > 0 ? sources_ : sinks_).push_back(node);
    }
  }

  void clamp_to_level() {
    while (!open_.empty() && open_.top().unit.compare_value(level_) >= 0) {
      if (Half e = dequeue(); arcs_[e].role == Role::kOpen) clamp(e);
    }
    for (; !due_.empty() && due_.top().unit.compare_value(level_) == 0; due_.pop()) {
      due_now_.push_back(due_.top());
      arcs_[due_.top().arc].role = Role::kDue;
      clamp(due_.top().arc);
    }
  }

  // Serves one source at a time, unless the searches so far suggest that one pass over everything is cheaper.
  void relieve_all() {
    for (std::size_t work = 0, served = 0; !sources_.empty();) {
      if (excess_[sources_.back()] <= 0) {
        sources_.pop_back();
      } else if (served >= 4 && work / served * sources_.size() > 3 * (movable_.size() + nodes_.size())) {
        route_in_bulk();
        work = served = 0;
      } else if (relieve(sources_.back())) {
        work += search_[0].work + search_[1].work, ++served;
      }
    }
  }

  void route_in_bulk() {
    auto settled = [&](Half e) { return arcs_[e].lower == arcs_[e].upper; };
    for (Half e : movable_) rooms_.set(e, room(2 * e), room(2 * e + 1));
    movable_.erase(std::remove_if(movable_.begin(), movable_.end(), settled), movable_.end());
    std::vector<Node> all(nodes_.size());
    std::iota(all.begin(), all.end(), 0);
    Router(bulk_, poll_).route({all.data(), all.data() + all.size()});
    for (Half e : movable_) {
      if (Number change = rooms_[2 * e + 1] - room(2 * e + 1); change != 0) arcs_[e].flow += change, note_change(e);
    }
    sources_.clear(), sinks_.clear();
    for (Node node : all) {
      if (excess_[node] != 0) (excess_[node] > 0 ? sources_ : sinks_).push_back(node);
    }
  }

  // Searches from the source and from a sink in turn, until they meet or one is shut in. Returns whether they met.
  bool relieve(Node source) {
    while (excess_[sinks_.back()] >= 0) sinks_.pop_back();
    Node root[2] = {source, sinks_.back()};
    stamp_ += 2;
    for (int side : {0, 1}) {
      search_[side].reached.assign(1, root[side]);
      search_[side].next = search_[side].work = 0;
      nodes_[root[side]].mark = stamp_ + side;
    }
    std::size_t deadline = SIZE_MAX;  // after the first path, the same trees get some more time to find others
    while (excess_[root[0]] > 0 && excess_[root[1]] < 0 && search_[0].work + search_[1].work < deadline) {
      int side = search_[1].work < search_[0].work;
      Search& search = search_[side];
      if (search.next == search.reached.size()) {
        if (deadline != SIZE_MAX) break;
        cross_cut(side);
        return false;
      }
      if (grow(side, root) && deadline == SIZE_MAX) deadline = 2 * (search_[0].work + search_[1].work);
    }
    return true;
  }

  // Scans one node, on side 0 along the residual arcs and on side 1 against them. Returns whether flow has moved.
  bool grow(int side, const Node root[2]) {
    Search& search = search_[side];
    Node node = search.reached[search.next++], potential = nodes_[node].potential;
    bool moved = false;
    for (Link link : links_[node]) __builtin_prefetch(&arcs_[link.half / 2]);
    for (Link link : links_[node]) {
      NodeState& other = nodes_[link.to];
      if (other.mark == stamp_ + side) continue;
      Half half = link.half ^ side;
      if (room(half, side ? potential - other.potential : other.potential - potential) <= 0) continue;
      bool met = other.mark == stamp_ + !side;
      if (met || (side ? excess_[link.to] > 0 : excess_[link.to] < 0)) {
        Node ends[2];
        ends[side] = root[side], ends[!side] = met ? root[!side] : link.to;
        moved |= augment(half, ends[0], ends[1]);
      }
      if (!met) {
        other.mark = stamp_ + side, other.parent = half;
        search.reached.push_back(link.to);
      }
    }
    search.work += links_[node].size() + 1;
    poll_.tick(links_[node].size() + 1);
    return moved;
  }

  // Sends what fits through `bridge` and the tree paths that join it to the source and to the sink.
  bool augment(Half bridge, Node source, Node sink) {
    Number amount = std::min({excess_[source], Number(-excess_[sink]), room(bridge)});
    path_.assign(1, bridge);
    for (int side : {0, 1}) {
      for (Node node = start_of(bridge ^ side); amount > 0 && node != (side ? sink : source);) {
        path_.push_back(nodes_[node].parent);
        amount = std::min(amount, room(path_.back()));
        node = start_of(path_.back() ^ side);
      }
    }
    poll_.tick(path_.size());
    if (amount <= 0) return false;
    for (Half half : path_) {
      arcs_[half / 2].flow += half & 1 ? -amount : amount;
      note_change(half / 2);
    }
    excess_[source] -= amount, excess_[sink] += amount;
    return true;
  }

  // The search on this side is shut in. Opens the cut around it by a step of the potential, or by a higher level.
  void cross_cut(int side) {
    const std::vector<Node>& inside = search_[side].reached;
    Wide<Number> lacking = 0;
    slots_.clear();
    for (Node node : inside) {
      lacking += side ? -excess_[node] : excess_[node];
      for (Link link : links_[node]) {
        if (nodes_[link.to].mark == stamp_ + side) continue;
        const Arc& arc = arcs_[link.half / 2];
        bool against = (link.half ^ side) & 1;
        Number most = allowed(arc, 2).upper;
        lacking -= against ? arc.flow - arc.lower : most - arc.flow;
        if (!against && most < arc.upper) slots_.push_back({{most, arc.upper, arc.size}});
      }
    }
    if (lacking > 0) {
      level_ = select_unit(slots_, lacking);
      for (const Entry& entry : due_now_) {
        arcs_[entry.arc].role = Role::kPlain;
        due_.push(entry);
      }
      return reset_round();
    }
    for (Node node : inside) {
      nodes_[node].potential += side ? 1 : -1;
      if (!std::exchange(nodes_[node].shifted, true)) shifted_.push_back(node);
      if (lacking == 0) second_steps_.emplace_back(node, side ? 1 : -1);
    }
  }

  // Narrows the bounds to the round's optima, and records its potential.
  void close_round() {
    // A cut that needed every unit at the level is full by now. A second step fixes its arcs instead of narrowing them.
    for (auto [node, step] : second_steps_) nodes_[node].potential += step;
    for (const Entry& entry : due_now_) narrow(entry.arc);
    for (Node node : shifted_) {
      if (nodes_[node].potential == 0) continue;
      if (rounds_.levels.empty() || rounds_.levels.back().compare_value(level_) != 0) rounds_.levels.push_back(level_);
      rounds_.round.push_back(Node(rounds_.levels.size() - 1));
      rounds_.node.push_back(node);
      rounds_.value.push_back(nodes_[node].potential);
      links_.filter(node, [&](Link link) {
        const Arc& arc = arcs_[link.half / 2];
        if (nodes_[link.to].potential != nodes_[node].potential && !arc.narrowed) narrow(link.half / 2);
        return arc.lower < arc.upper;
      });
    }
    for (Half e : narrowed_) arcs_[e].narrowed = false;
    poll_.done = double(settled_) / double(arcs_.size());
    narrowed_.clear(), sinks_.clear();
    reset_round();
  }

  void narrow(Half e) {
    Arc& arc = arcs_[e];
    auto [lower, upper] = allowed(arc, tension(e));
    if (arc.role == Role::kOpen) ++settled_;
    if (arc.role == Role::kOpen && sized_ && lower < upper) due_.push({{lower, arc.size}, e});
    arc.lower = lower, arc.upper = upper, arc.role = Role::kPlain, arc.narrowed = true;
    narrowed_.push_back(e);
  }

  void reset_round() {
    for (Node node : shifted_) nodes_[node].potential = 0, nodes_[node].shifted = false;
    shifted_.clear(), second_steps_.clear(), due_now_.clear();
  }

  Graph graph_;
  bool sized_;
  Poll& poll_;
  Rooms<Number, Number> rooms_;  // current only while routing in bulk
  RoutingState<Number, Number> bulk_;
  Adjacency& links_;
  Buffer<Number>& excess_;
  Buffer<Arc> arcs_;
  std::vector<NodeState> nodes_;
  std::vector<Number> queued_;
  std::vector<Half> movable_;
  std::priority_queue<Entry> open_, due_;
  Rounds<Number> rounds_;
  std::size_t settled_ = 0;

  // The round in progress.
  Unit<Number> level_{0, 1};
  std::vector<Entry> due_now_;
  std::vector<Node> sources_, sinks_, shifted_;
  std::vector<std::pair<Node, Node>> second_steps_;
  std::vector<Half> changed_, narrowed_, path_;
  std::vector<Slots<Number>> slots_;
  Search search_[2];
  std::uint64_t stamp_ = 0;
};

}  // namespace decmin
