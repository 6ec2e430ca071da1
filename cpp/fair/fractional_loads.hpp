// Dec-min loads over the rationals, from whole ones, by Fujishige's decomposition.
//
// A piece takes the level at which its total would be spread exactly evenly, and routes load toward that, in fractions
// of its own denominator. If some is stuck, the cut is tight, and each connected part of either side goes on alone.
// Where all sizes are equal, the whole levels are the first pieces, since each fractional level lies within one unit
// below its whole one (Frank and Murota, "Decreasing minimization on base-polyhedra: relation between discrete and
// continuous cases", Section 3).
#pragma once

#include <map>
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
  Levels<Number> levels;     // the value of a level is count / size, in lowest terms
};

template <class Number, class Residual>
class FractionalLoads {
 public:
  // The loads are dec-min among whole ones, with these levels. Nodes of the bottom level take no part.
  FractionalLoads(const Graph& graph, Residual& rooms, const Buffer<Number>& load, LoadRules<Number> rules,
                  const Levels<Number>& whole, int threads, Poll& poll)
      : rooms_(rooms),
        rules_(rules),
        threads_(threads),
        poll_(poll),
        answer_{Buffer<Number>(graph.nodes, Number(1)),
                load,
                Buffer<std::int64_t>(graph.nodes, -1),
                Buffer<Number>(graph.nodes, Number(0)),
                {Buffer<Node>(graph.nodes, 0), {}}} {
    in_blocks(graph.arcs, poll, [&](std::size_t arc) {
      widest_ = std::max<Number>(widest_, Number(rooms[Half(2 * arc)]) + rooms[Half(2 * arc + 1)]);
    });
    add_first_tasks(graph, load, whole);
  }

  FractionalAnswer<Number> solve() {
    tasks_.run(threads_, poll_, [&](Poll& own) {
      return [this, &own, router = Router(rooms_, own), cutter = Cutter(own)](Task& task) mutable {
        finish_or_split(task, router, cutter, own);
      };
    });
    std::vector<Node> rank(levels_.size() + 1, 0);
    for (const auto& [level, number] : levels_) {
      answer_.levels.units.push_back(level);
      rank[number] = Node(answer_.levels.units.size());
    }
    for (Node& number : answer_.levels.rank) number = rank[number];
    return std::move(answer_);
  }

 private:
  using Router = Pseudoflow<Number, Residual>;
  using Cutter = PieceCutter<Number>;
  using Sum = Wide<Number>;
  using Level = std::optional<Unit<Number>>;

  struct Range {  // of the levels that the cuts so far leave to a piece; an end may be open
    Level floor, ceiling;
  };

  struct Task {
    Piece<Number> piece;
    Range range;
  };

  struct ByValue {
    bool operator()(const Unit<Number>& a, const Unit<Number>& b) const { return a.compare_value(b) < 0; }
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

  void add_first_tasks(const Graph& graph, const Buffer<Number>& load, const Levels<Number>& whole) {
    const bool by_whole_levels = has_equal_sizes(whole);
    Buffer<Node> group = whole.rank;  // 0 for the nodes that take no part
    if (!by_whole_levels) {
      for (Node& rank : group) rank = std::min(rank, 1);
    }
    auto is_within_group = [&](Half arc) {
      const Node tail = graph.tail[arc], head = graph.head[arc];
      return (group[tail] > 0) & (group[tail] == group[head]) & (tail != head) & rooms_.movable(2 * arc);
    };
    auto add_part = [&](Piece<Number> part, Node seed) {
      if (group[seed] == 0) return;
      const Unit<Number>& unit = whole.units[group[seed] - 1];
      add_task({std::move(part), by_whole_levels ? Range{Unit<Number>{unit.count - 1, unit.size}, unit} : Range{}});
    };
    Cutter(poll_).cut(make_piece(graph, load, is_within_group, poll_), [](Node) { return true; }, add_part);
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
  Level find_even_level(const Piece<Number>& piece) const {
    Sum amount = 0, all_loads = 0;
    std::vector<Slots<Number>> slots;
    for (const auto& member : piece.members) {
      const Slot<Number> slot = slot_of(member.node);
      amount += member.load;
      all_loads += magnitude(member.load);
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

  static Unit<Number> in_lowest_terms(const Unit<Number>& level) {
    Number divisor = level.size, other = Number(magnitude(level.count));
    while (other != 0) divisor = std::exchange(other, divisor - divisor / other * other);
    return {level.count / divisor, level.size / divisor};
  }

  Level choose_level(const Task& task) const {
    const auto& [floor, ceiling] = task.range;
    Level level = find_even_level(task.piece);
    if (!level || (floor && floor->compare_value(*level) > 0)) level = floor;
    if (level && ceiling && ceiling->compare_value(*level) < 0) level = ceiling;
    return level ? Level(in_lowest_terms(*level)) : level;
  }

  // The number is 0 for no level, and otherwise stands for a rank until all levels are known.
  Node number_level(const Level& level) {
    if (!level) return 0;
    std::lock_guard lock(levels_mutex_);
    return levels_.try_emplace(*level, Node(levels_.size() + 1)).first->second;
  }

  // Many parts are single nodes, whose whole loads are final.
  void add_task(Task task) {
    if (task.piece.size() > 1) return tasks_.push(std::move(task));
    const auto& member = task.piece.members[0];
    answer_.load[member.node] = member.load;
    answer_.levels.rank[member.node] = number_level(choose_level(task));
    ++finished_nodes_;
  }

  // What each member lacks of its share.
  Buffer<Number> find_needs(const Piece<Number>& piece, const Unit<Number>& level) const {
    Buffer<Number> need(piece.size());
    Sum all_needs = 0;
    for (Node index = 0; index < piece.size(); ++index) {
      const auto& member = piece.members[index];
      need[index] = narrowed(share(slot_of(member.node), level) - Sum(member.load) * level.size);
      all_needs += magnitude(need[index]);
    }
    narrowed(all_needs);
    return need;
  }

  void finish_or_split(Task& task, Router& router, Cutter& cutter, Poll& poll) {
    Piece<Number>& piece = task.piece;
    poll.tick(piece.size());
    poll.done = double(finished_nodes_) / double(answer_.load.size());
    const Level level = choose_level(task);
    const Unit<Number> unit = level.value_or(Unit<Number>{0, 1});
    narrowed(Sum(widest_) * unit.size);
    if (!router.route(piece, find_needs(piece, unit), unit.size))
      return finish(piece, unit, number_level(level), router);

    const Range low{task.range.floor, level}, high{level, task.range.ceiling};
    auto is_low = [&](Node node) { return router.is_starved(node); };
    cutter.cut(piece, is_low,
               [&](Piece<Number> part, Node seed) { add_task({std::move(part), is_low(seed) ? low : high}); });
  }

  void finish(const Piece<Number>& piece, const Unit<Number>& level, Node number, const Router& router) {
    for (Node index = 0; index < piece.size(); ++index) {
      const auto& member = piece.members[index];
      answer_.levels.rank[member.node] = number;
      answer_.denominator[member.node] = level.size;
      answer_.load[member.node] = narrowed(share(slot_of(member.node), level));
      if (member.parent == kNoNode) continue;
      answer_.arc[member.node] = member.half / 2;
      answer_.height[member.node] = router.height(index);
    }
    finished_nodes_ += piece.size();
  }

  Residual& rooms_;
  LoadRules<Number> rules_;
  int threads_;
  Poll& poll_;
  FractionalAnswer<Number> answer_;
  Number widest_ = 0;  // the most that an arc can move
  WorkStack<Task> tasks_;
  std::atomic<Node> finished_nodes_{0};
  std::mutex levels_mutex_;
  std::map<Unit<Number>, Node, ByValue> levels_;  // with their numbers, which depend on the order of the threads
};

}  // namespace decmin
