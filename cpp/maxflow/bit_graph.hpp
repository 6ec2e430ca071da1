// A dense assignment as a residual graph: arcs of one unit, each from a row to a column, and no two alike.
//
// The arcs that can rise are the bits of a matrix, so a search passes 64 of them at a time. Those that can fall are
// few, and are listed at their columns.
#pragma once

#include <optional>
#include <vector>

#include "maxflow/residual.hpp"

namespace decmin {

template <class Number>
class BitGraph {
 public:
  using Word = std::uint64_t;
  static constexpr std::size_t kWordBits = 64;
  static Word bit(Node column) { return Word(1) << column % kWordBits; }

  // Nothing unless the arcs that can move are of this kind, and so many that passes over the matrix beat lists.
  template <class Residual>
  static std::optional<BitGraph> of(const Graph& graph, const Residual& rooms, Poll& poll) {
    constexpr std::size_t kRowCost = 32, kArcCost = 2;  // measured, in words
    BitGraph bits(graph.nodes);
    if (!bits.find_sides(graph, rooms, poll)) return std::nullopt;
    if (bits.rows.size() * (bits.words + kRowCost) > kArcCost * graph.arcs) return std::nullopt;
    if (!bits.fill(graph, rooms, poll)) return std::nullopt;
    return bits;
  }

  template <class Residual>
  void store(const Graph& graph, Residual& rooms, Poll& poll) {
    in_blocks(graph.arcs, poll, [&](std::size_t e) {
      if (!rooms.movable(Half(2 * e))) return;
      const Node column = place[graph.head[e]];
      const bool can_rise = word(place[graph.tail[e]], column) & bit(column);
      rooms.set(Half(e), can_rise, !can_rise);
    });
  }

  Word* row(Node index) { return matrix_.data() + index * words; }
  Word& word(Node index, Node column) { return row(index)[column / kWordBits]; }
  void prefetch(Node index) {
    for (std::size_t word = 0; word < words; word += 8) __builtin_prefetch(row(index) + word);
  }
  bool is_column(Node node) const { return is_head_[node]; }
  void make_piece(Span<Node>) {}  // routers keep to their pieces by masks of their own

  Buffer<Number> excess;  // negative for a deficit
  std::vector<Node> rows, columns, place;
  std::vector<std::vector<Node>> held;  // for each column, the rows whose arc to it can fall
  std::size_t words = 0;                // in a row

 private:
  explicit BitGraph(Node nodes) : is_head_(nodes) {}

  template <class Residual>
  bool find_sides(const Graph& graph, const Residual& rooms, Poll& poll) {
    std::vector<std::uint8_t> is_tail(graph.nodes);
    const bool fits = all_in_blocks(graph.arcs, poll, [&](std::size_t e) {
      const Half half = Half(2 * e);
      if (!rooms.movable(half)) return true;
      is_tail[graph.tail[e]] = true;
      is_head_[graph.head[e]] = true;
      return rooms[half] + rooms[half + 1] == 1 && !is_head_[graph.tail[e]] && !is_tail[graph.head[e]];
    });
    if (!fits) return false;
    excess.resize(graph.nodes);
    place.resize(graph.nodes);
    for (Node node = 0; node < graph.nodes; ++node) {
      std::vector<Node>& side = is_column(node) ? columns : rows;
      place[node] = Node(side.size());
      side.push_back(node);
    }
    words = columns.size() / kWordBits + 1;
    return true;
  }

  template <class Residual>
  bool fill(const Graph& graph, const Residual& rooms, Poll& poll) {
    matrix_.assign(rows.size() * words, 0);
    held.resize(columns.size());
    const bool distinct = all_in_blocks(graph.arcs, poll, [&](std::size_t e) {
      if (!rooms.movable(Half(2 * e))) return true;
      const Node index = place[graph.tail[e]], column = place[graph.head[e]];
      if (!rooms.is_open(Half(2 * e))) held[column].push_back(index);
      word(index, column) ^= bit(column);
      return (word(index, column) & bit(column)) != 0;
    });
    for (Node column = 0; column < Node(columns.size()); ++column) {
      for (Node index : held[column]) word(index, column) ^= bit(column);
    }
    return distinct;
  }

  std::vector<std::uint8_t> is_head_;
  Buffer<Word> matrix_;
};

}  // namespace decmin
