// Dec-min loads over the rationals, from whole ones, by Fujishige's decomposition.
//
// A piece takes the level at which its total would be spread exactly evenly, and routes load toward that, in fractions
// of its own denominator. If some is stuck, the cut is tight, and each connected part of either side goes on alone.
// Where all sizes are equal, the whole levels are the first pieces, since each fractional level lies within one unit
// below its whole one (Frank and Murota, "Decreasing minimization on base-polyhedra: relation between discrete and
// continuous cases", Section 3).
#pragma once

#include <numeric>
#include <optional>

#include "fair/balance.hpp"
#include "maxflow/pseudoflow.hpp"

namespace decmin {

template <class Number>
struct FractionalAnswer {
  // For each node, in fractions of 1 / denominator.
  Buffer<Number> denominator, load;
  Buffer<std::int64_t> arc;  // one that the node stands for, or -1. The heights of all other arcs are whole.
  Buffer<Number> height;     // of that arc
  Levels<Number> levels;     // the value of a level is count / size
};

template <class Number, class Residual>
class FractionalLoads {
 public:
  // The loads are dec-min among whole ones, with these levels. Nodes of the bottom level take no part.
  FractionalLoads(const Graph& graph, Residual& rooms, Buffer<Number>& load, LoadRules<Number> rules,
                  const Levels<Number>& whole, int threads, Poll& poll)
      : rules_(rules),
        threads_(threads),
        poll_(poll),
        group_(group_nodes(whole)),
        state_(link_groups(graph, rooms), rooms, load),
        answer_{Buffer<Number>(graph.nodes, Number(1)),
                load,
                Buffer<std::int64_t>(graph.nodes, -1),
                Buffer<Number>(graph.nodes, Number(0)),
                {Buffer<Node>(graph.nodes, 0), {}}},
        part_(graph.nodes) {
    for (Node node = 0; node < graph.nodes; ++node) {
      if (group_[node] > 0) order_.push_back(node);
    }
    in_blocks(graph.arcs, poll, [&](std::size_t arc) {
      widest_ = std::max<Number>(widest_, Number(rooms[Half(2 * arc)]) + rooms[Half(2 * arc + 1)]);
    });
    const bool by_whole_levels = has_equal_sizes(whole);
    split(span_of(order_), poll, [&](Node node) {
      if (!by_whole_levels) return Range{};
      const Unit<Number>& unit = whole.units[group_[node] - 1];
      return Range{Unit<Number>{unit.count - 1, unit.size}, unit};
    });
  }

  FractionalAnswer<Number> solve() {
    pieces_.run(threads_, poll_, [&](Poll& own) {
      return [this, &own, router = Router(state_, own)](const Piece& piece) mutable {
        finish_or_split(piece, router, own);
      };
    });
    auto is_lower = [](const auto& a, const auto& b) { return a.first.compare_value(b.first) < 0; };
    auto is_before = [&](const auto& a, const auto& b) {
      return is_lower(a, b) || (!is_lower(b, a) && a.second.first < b.second.first);
    };
    std::sort(finished_.begin(), finished_.end(), is_before);
    std::vector<Unit<Number>>& units = answer_.levels.units;
    for (const auto& [level, nodes] : finished_) {
      if (units.empty() || units.back().compare_value(level) < 0) units.push_back(level);
      for (Node node : nodes) answer_.levels.rank[node] = Node(units.size());
    }
    return std::move(answer_);
  }

 private:
  using Router = Pseudoflow<Number, Residual>;
  using Sum = Wide<Number>;
  using Level = std::optional<Unit<Number>>;

  struct Range {  // of the levels that the cuts so far leave to a piece; an end may be open
    Level floor, ceiling;
  };

  struct Piece {
    Span<Node> nodes;  // a stretch of order_
    Range range;
  };

  static Number narrowed(const Sum& value) {
    if constexpr (std::is_trivial_v<Number>) {
      if (value > INT64_MAX / 4 || value < -(INT64_MAX / 4)) throw Overflow();
    }
    return Number(value);
  }

  static Sum magnitude(const Sum& value) { return value < 0 ? -value : value; }

  bool has_equal_sizes(const Levels<Number>& whole) const {
    return all_in_blocks(whole.rank.size(), poll_, [&](std::size_t node) {
      return whole.rank[node] == 0 || rules_.size[node] == 0 || rules_.size[node] == whole.units[0].size;
    });
  }

  Buffer<Node> group_nodes(const Levels<Number>& whole) const {
    Buffer<Node> group = whole.rank;
    if (has_equal_sizes(whole)) return group;
    for (Node& rank : group) rank = std::min(rank, 1);
    return group;
  }

  Adjacency link_groups(const Graph& graph, const Residual& rooms) const {
    HalfSet within(graph);
    auto ways = [&, group = group_.data()](Half arc) {
      const Node at_tail = group[graph.tail[arc]];
      const bool inside = (at_tail > 0) & (at_tail == group[graph.head[arc]]) & rooms.movable(2 * arc);
      return Ways{inside, inside};
    };
    within.add(ways, threads_, poll_);
    return {within, threads_, poll_};
  }

  // A node of size 0 above the bottom level holds all its units.
  Slot<Number> slot_of(Node node) const {
    const Number &upper = rules_.upper[node], &size = rules_.size[node];
    return {size == 0 ? upper : rules_.lower[node], upper, size};
  }

  // What the slot holds at the level, in fractions of 1 / level.size.
  static Sum share(const Slot<Number>& slot, const Unit<Number>& level) {
    return std::clamp<Sum>(Sum(slot.size) * level.count, Sum(slot.lower) * level.size, Sum(slot.upper) * level.size);
  }

  // A level at which the nodes' shares add up to their total, or nothing if no load can vary. It spreads the total as
  // if there were no bounds, and fixes the slots at the kind of bound that is exceeded by more (Bitran and Hax).
  Level find_even_level(Span<Node> nodes) const {
    Sum amount = 0, all_loads = 0;
    std::vector<Slots<Number>> slots;
    for (Node node : nodes) {
      const Slot<Number> slot = slot_of(node);
      amount += state_.load[node];
      all_loads += magnitude(state_.load[node]);
      if (slot.lower == slot.upper) {
        amount -= slot.lower;
      } else if (slots.empty() || !slots.back().absorb(slot)) {
        slots.push_back({slot});
      }
    }
    narrowed(all_loads);
    while (!slots.empty()) {
      Sum size = 0, surplus = 0;
      for (const auto& slot : slots) size += Sum(slot.size) * slot.copies;
      const Unit<Number> level{narrowed(amount), narrowed(size)};
      auto overhang = [&](const Slot<Number>& slot) { return Sum(slot.size) * level.count - share(slot, level); };
      for (const auto& slot : slots) surplus += overhang(slot) * slot.copies;
      if (surplus == 0) return level;
      std::size_t kept = 0;
      for (const auto& slot : slots) {
        if (surplus > 0 ? overhang(slot) > 0 : overhang(slot) < 0) {
          amount -= Sum(surplus > 0 ? slot.upper : slot.lower) * slot.copies;
        } else {
          slots[kept++] = slot;
        }
      }
      slots.resize(kept);
    }
    return std::nullopt;
  }

  void finish_or_split(const Piece& piece, Router& router, Poll& poll) {
    poll.tick(piece.nodes.size());
    poll.done = double(finished_nodes_) / double(order_.size());
    const auto& [floor, ceiling] = piece.range;
    Level level = find_even_level(piece.nodes);
    if (!level || (floor && floor->compare_value(*level) > 0)) level = floor;
    if (level && ceiling && ceiling->compare_value(*level) < 0) level = ceiling;
    const Unit<Number> unit = level.value_or(Unit<Number>{0, 1});

    narrowed(Sum(widest_) * unit.size);
    Sum all_excesses = 0;
    for (Node node : piece.nodes) {
      answer_.load[node] = narrowed(share(slot_of(node), unit));
      state_.excess[node] = narrowed(Sum(state_.load[node]) * unit.size - answer_.load[node]);
      all_excesses += magnitude(state_.excess[node]);
    }
    narrowed(all_excesses);
    if (!router.route(piece.nodes, unit.size)) return finish(piece.nodes, level, router);

    for (Node node : piece.nodes) {
      const bool is_high = router.is_high(node);
      state_.links.filter(node, [&](Link link) { return router.is_high(link.to) == is_high; });
      poll.tick(state_.links[node].size());
    }
    const Range low{floor, level}, high{level, ceiling};
    split(piece.nodes, poll, [&](Node node) { return router.is_high(node) ? high : low; });
  }

  void finish(Span<Node> nodes, const Level& level, const Router& router) {
    for (Node node : nodes) {
      if (level) answer_.denominator[node] = level->size;
      if (state_.forest.is_root(node)) continue;
      const auto& stem = state_.forest[node];
      answer_.arc[node] = stem.half / 2;
      answer_.height[node] = stem.half % 2 == 1 ? stem.rise : router.width(stem.half) - stem.rise;
    }
    finished_nodes_ += Node(nodes.size());
    std::lock_guard lock(finished_mutex_);
    if (level) finished_.emplace_back(*level, nodes);
  }

  // Makes a piece of each connected part of the nodes. They keep their order within it, which is good for the caches.
  template <class RangeOf>
  void split(Span<Node> nodes, Poll& poll, RangeOf range_of) {
    Buffer<Node> reached;
    reached.reserve(nodes.size());
    std::vector<Piece> parts;
    for (Node node : nodes) part_[node] = kNoNode;
    for (Node seed : nodes) {
      if (part_[seed] != kNoNode) continue;
      Node* first = nodes.first + reached.size();
      reach_part(seed, Node(parts.size()), reached, poll);
      parts.push_back({{first, first}, range_of(seed)});
    }
    reached.assign(nodes.begin(), nodes.end());
    for (Node node : reached) *parts[part_[node]].nodes.last++ = node;
    for (const Piece& part : parts) pieces_.push(part);
  }

  void reach_part(Node seed, Node part, Buffer<Node>& reached, Poll& poll) {
    part_[seed] = part;
    reached.push_back(seed);
    for (std::size_t index = reached.size() - 1; index < reached.size(); ++index) {
      state_.links.prefetch({reached.data() + index, reached.data() + reached.size()});
      for (Link link : state_.links[reached[index]]) {
        if (part_[link.to] != kNoNode) continue;
        part_[link.to] = part;
        reached.push_back(link.to);
      }
      poll.tick(state_.links[reached[index]].size() + 1);
    }
  }

  LoadRules<Number> rules_;
  int threads_;
  Poll& poll_;
  Buffer<Node> group_;  // 0 for the nodes that take no part; no link joins two groups
  typename Router::State state_;
  FractionalAnswer<Number> answer_;
  Number widest_ = 0;  // the most that an arc can move
  Buffer<Node> order_, part_;
  WorkStack<Piece> pieces_;
  std::atomic<Node> finished_nodes_{0};
  std::mutex finished_mutex_;
  std::vector<std::pair<Unit<Number>, Span<Node>>> finished_;
};

}  // namespace decmin
