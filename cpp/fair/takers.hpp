// The nodes that have one kind of surplus, and a forest of ways to them, at which searches from the other kind aim.
//
// The forest is never repaired. A way is checked when a search meets it, and when many turn out to be lost, the forest
// is planted anew. It grows in step with the searches, and the faster it branches, the more: in a random network that
// cuts their work to about its square root, while in a grid it would save little.
#pragma once

#include <optional>
#include <vector>

#include "fair/search_forest.hpp"

namespace decmin {

template <class Number>
class Takers {
 public:
  using Forest = SearchForest<Number>;

  Takers(int side, const ArcsAtLevel<Number>& arcs, const Buffer<Number>& excess)
      : side_(side),
        arcs_(arcs),
        excess_(excess),
        forest_(Node(excess.size()), arcs),
        is_goal_(excess.size(), 0),
        index_(excess.size()) {}

  const Forest& forest() const { return forest_; }

  // A flag for each node: 1 for all takers, and for the nodes whose way to one is not known to be lost.
  const std::uint8_t* goals() const { return is_goal_.data(); }

  // Takes those of the nodes that have a surplus of this side's kind.
  void plant(const std::vector<Node>& nodes) {
    for (Node index = 0; index < forest_.size(); ++index) is_goal_[forest_[index].node] = 0;
    forest_.clear(side_);
    for (Node node : nodes) {
      if (side_ ? excess_[node] < 0 : excess_[node] > 0) forest_.add({node, Forest::kNoParent, 0});
    }
    roots_ = forest_.size();
    credit_ = misses_ = 0;
    marked_ = 0;
    is_current_ = true;
    mark_goals(forest_);
  }

  // Call this whenever flow has moved or the potential has changed.
  void age() { is_current_ = false; }

  // Whether the forest holds just the nodes that have a way to a taker.
  bool is_complete() const { return is_current_ && forest_.is_closed(); }

  void earn(std::size_t work) { credit_ += work; }

  // Grows as far as the searches' work has earned, and returns its own.
  std::size_t catch_up() {
    const bool is_stale = misses_ > kMostMisses || (forest_.is_closed() && !is_current_);
    if (is_stale && credit_ > std::size_t(roots_)) replant();
    const std::size_t before = forest_.work();
    const std::size_t earned = credit_ / kLeastShare + credit_ * forest_.waiting() / forest_.size();
    while (forest_.work() < earned && !forest_.is_closed()) forest_.grow(earned - forest_.work());
    return forest_.work() - before;
  }

  // Makes goals of the nodes that the forest has gained, and returns whether the tree has any of them.
  bool mark_goals(const Forest& tree) {
    bool touches = false;
    for (; marked_ < forest_.size(); ++marked_) {
      const Node node = forest_[marked_].node;
      is_goal_[node] = 1;
      index_[node] = marked_;
      touches |= tree.has(node);
    }
    return touches;
  }

  // Returns the index of the goal's entry if its way is still open and its root still takes, and else forgets the way.
  std::optional<Node> check_way(Node goal) {
    Node index = index_[goal];
    while (is_goal_[forest_[index].node]) {
      const auto& entry = forest_[index];
      if (entry.parent == Forest::kNoParent && excess_[entry.node] != 0) {
        misses_ = misses_ * 3 / 4;
        return index_[goal];
      }
      if (entry.parent == Forest::kNoParent || !arcs_.is_open(arcs_.links()[entry.link], side_)) break;
      index = entry.parent;
    }
    for (Node lost = index_[goal]; lost != index; lost = forest_[lost].parent) is_goal_[forest_[lost].node] = 0;
    is_goal_[forest_[index].node] = 0;
    ++misses_;
    return std::nullopt;
  }

 private:
  static constexpr std::size_t kLeastShare = 16;  // the searches scan at most this many links for each of the forest's
  static constexpr std::size_t kMostMisses = 16;

  void replant() {
    std::vector<Node> roots;
    for (Node index = 0; index < roots_; ++index) roots.push_back(forest_[index].node);
    plant(roots);
  }

  int side_;
  const ArcsAtLevel<Number>& arcs_;
  const Buffer<Number>& excess_;
  Forest forest_;
  Buffer<std::uint8_t> is_goal_;
  Buffer<Node> index_;       // of each goal's entry
  Node roots_ = 0;           // they are the first entries
  Node marked_ = 0;          // the entries that have been made goals
  std::size_t credit_ = 0;   // the work of the searches since the forest was planted
  std::size_t misses_ = 0;   // the ways that were lately found to be lost
  bool is_current_ = false;  // whether nothing has changed since it was planted
};

}  // namespace decmin
