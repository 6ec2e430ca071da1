// Maximum flow in fractions of a unit, within one piece: Hochbaum's pseudoflow algorithm, highest label first.
//
// Only the arcs of a forest carry fractions, and only its roots have an excess or a deficit. A tree with an excess
// hangs itself on a node of the next lower label, and sends the excess to the new root; an arc that cannot take it all
// leaves the forest. That suits a little excess on every node, where paths would have to be found one by one.
//
// Rooms and loads stay whole: they ignore what the forest's arcs carry on top. So the next call may use another
// denominator and still start from the same forest.
//
// A residual arc leads at most one label down, no node has a lower label than its parent, and deficits have label 0.
#pragma once

#include <vector>

#include "support/adjacency.hpp"
#include "support/rooted_forest.hpp"

namespace decmin {

// What the routers of all threads share. The links of a piece's nodes must not leave it.
template <class Number, class Residual>
struct PseudoflowState {
  struct Stem {
    Node parent = kNoNode;
    Half half = 0;    // toward the parent
    Number rise = 0;  // how many more fractions that can take
  };

  struct Search {
    Half next_link;       // the first that may still lead one label down
    Node next_child;      // the first that the search of its tree has yet to look at
    Node previous, next;  // among the nodes of its label
  };

  PseudoflowState(Adjacency all_links, Residual& residual, Buffer<Number>& loads)
      : links(std::move(all_links)),
        rooms(residual),
        load(loads),
        forest(Node(loads.size())),
        excess(loads.size()),
        label(loads.size()),
        search(loads.size()) {}

  Adjacency links;
  Residual& rooms;
  Buffer<Number>& load;
  RootedForest<Stem> forest;
  Buffer<Number> excess;  // in fractions; negative for a deficit
  Buffer<Node> label;
  Buffer<Search> search;
};

template <class Number, class Residual>
class Pseudoflow {
 public:
  using State = PseudoflowState<Number, Residual>;

  Pseudoflow(State& state, Poll& poll) : state_(state), forest_(state.forest), poll_(poll) {}

  // Routes the excesses, which add up to 0 and count fractions of 1 / denominator. If some are stuck, it returns true,
  // and `is_high` tells their side of a minimum cut. The arcs of that cut are then full, and out of the forest.
  bool route(Span<Node> piece, const Number& denominator) {
    denominator_ = denominator;
    gather_at_roots(piece);
    label_by_distance(piece);
    while (!layers_.empty() && discharge_highest()) continue;
    if (std::all_of(piece.begin(), piece.end(), [&](Node node) { return state_.excess[node] == 0; })) return false;
    for (Node node : piece) {
      if (is_high(node) && !forest_.is_root(node) && !is_high(forest_[node].parent)) fill_stem(node, true);
    }
    return true;
  }

  bool is_high(Node node) const { return state_.label[node] == kFar; }

  // How many fractions the two halves of an arc can take together.
  Number width(Half half) const { return (Number(state_.rooms[half]) + state_.rooms[half ^ 1]) * denominator_; }

 private:
  using Stem = typename State::Stem;
  static constexpr Node kFar = INT32_MAX;  // the label of a node that reaches no deficit

  struct Layer {  // the nodes of one label
    Node first = kNoNode;
    std::vector<Node> strong;  // roots with an excess, in the order of their arrival
    std::size_t taken = 0;     // of those
  };

  Number room(Half half) const { return Number(state_.rooms[half]) * denominator_; }

  // Fills the arc to the node's parent, upward or downward, and takes it out of the forest.
  void fill_stem(Node node, bool upward) {
    const Node parent = forest_[node].parent;
    const Half half = upward ? forest_[node].half : forest_[node].half ^ 1;
    const Number amount = state_.rooms[half];
    const Number gain = upward ? -amount : amount;
    state_.rooms.push(half, amount);
    state_.load[node] = guarded<Number>(state_.load[node] + gain);
    state_.load[parent] = guarded<Number>(state_.load[parent] - gain);
    forest_.detach(node);
  }

  // Passes each excess and deficit up the forest, as far as its arcs allow. Those that stay can still carry more down.
  void gather_at_roots(Span<Node> piece) {
    order_.resize(piece.size() + 1);
    Node* last = order_.data();
    for (Node node : piece) {
      if (forest_.is_root(node)) last = forest_.list_descendants(node, last);
    }
    while (last != order_.data()) pass_to_parent(*--last);
  }

  void pass_to_parent(Node node) {
    Stem& stem = forest_[node];
    const Number up = room(stem.half), down = room(stem.half ^ 1);
    const Number amount = std::clamp<Number>(state_.excess[node], -down, up);
    state_.excess[node] -= amount;
    state_.excess[stem.parent] += amount;
    stem.rise = up - amount;
    if (state_.excess[node] > 0) {
      fill_stem(node, true);
    } else if (amount == -down) {
      fill_stem(node, false);
    }
    poll_.tick(4);
  }

  // Gives each node the highest label that the rules allow, breadth first from the deficits.
  void label_by_distance(Span<Node> piece) {
    order_.clear();
    layers_.clear();
    highest_ = 0;
    auto reach = [&](Node node, Node label) {
      for (; node != kNoNode && state_.label[node] == kFar; node = forest_[node].parent) {
        set_label(node, label);
        order_.push_back(node);
      }
    };
    for (Node node : piece) state_.label[node] = kFar;
    for (Node node : piece) {
      if (state_.excess[node] < 0) reach(node, 0);
    }
    for (std::size_t index = 0; index < order_.size(); ++index) {
      state_.links.prefetch({order_.data() + index, order_.data() + order_.size()});
      const Node node = order_[index], further = state_.label[node] + 1;
      if (state_.excess[node] > 0) activate(node);
      for (Node next = forest_.first_child(node); next != kNoNode;) {
        const Node child = std::exchange(next, forest_.next_sibling(next));
        if (forest_[child].rise == 0) {
          fill_stem(child, true);
        } else {
          reach(child, further);
        }
      }
      for (Link link : state_.links[node]) {
        if (state_.label[link.to] == kFar && state_.rooms.is_open(link.half ^ 1)) reach(link.to, further);
      }
      poll_.tick(state_.links[node].size() + 1);
    }
  }

  void set_label(Node node, Node label) {
    if (label == Node(layers_.size())) layers_.emplace_back();
    const Node next = std::exchange(layers_[label].first, node);
    if (next != kNoNode) state_.search[next].previous = node;
    state_.search[node] = {0, kNoNode, kNoNode, next};
    state_.label[node] = label;
  }

  void relabel(Node node) {
    const Node previous = state_.search[node].previous, next = state_.search[node].next;
    if (previous == kNoNode) {
      layers_[state_.label[node]].first = next;
    } else {
      state_.search[previous].next = next;
    }
    if (next != kNoNode) state_.search[next].previous = previous;
    set_label(node, state_.label[node] + 1);
  }

  void activate(Node root) {
    layers_[state_.label[root]].strong.push_back(root);
    highest_ = std::max(highest_, state_.label[root]);
  }

  // Deals with one strong root of the highest label, and returns false if there is none.
  bool discharge_highest() {
    while (layers_[highest_].strong.empty()) {
      if (highest_ == 0) return false;
      --highest_;
    }
    if (highest_ > 0 && layers_[highest_ - 1].first == kNoNode) {
      give_up_above_gap();
      return true;
    }
    Layer& layer = layers_[highest_];
    const Node root = layer.strong[layer.taken++];
    if (layer.taken == layer.strong.size()) {
      layer.strong.clear();
      layer.taken = 0;
    }
    merge_or_relabel(root);
    return true;
  }

  // No way to a deficit passes an empty layer.
  void give_up_above_gap() {
    for (; Node(layers_.size()) > highest_; layers_.pop_back()) {
      for (Node node = layers_.back().first; node != kNoNode; node = state_.search[node].next)
        state_.label[node] = kFar;
    }
    --highest_;
  }

  // Searches the nodes of the root's label in its tree, depth first, for a way one label down. Those that have none,
  // and no such child, move one label up.
  void merge_or_relabel(Node root) {
    const Node label = state_.label[root];
    for (Node node = root;;) {
      if (const Link* link = find_way_down(node, label)) return merge(root, node, *link);
      state_.search[node].next_child = forest_.first_child(node);
      Node child = take_child(node, label);
      while (child == kNoNode) {
        relabel(node);
        if (node == root) return activate(root);
        node = forest_[node].parent;
        child = take_child(node, label);
      }
      node = child;
    }
  }

  const Link* find_way_down(Node node, Node label) {
    const Span<Link> links = state_.links[node];
    const Link* first = links.first + state_.search[node].next_link;
    const Link* link = first;
    while (link != links.last && !(state_.label[link->to] == label - 1 && state_.rooms.is_open(link->half))) ++link;
    state_.search[node].next_link = Half(link - links.first);
    poll_.tick(link - first + 4);
    return link == links.last ? nullptr : link;
  }

  Node take_child(Node node, Node label) {
    Node child = state_.search[node].next_child;
    while (child != kNoNode && state_.label[child] != label) child = forest_.next_sibling(child);
    if (child != kNoNode) state_.search[node].next_child = forest_.next_sibling(child);
    return child;
  }

  // Hangs the tree on the link from one of its nodes, and sends the old root's excess toward the new root.
  void merge(Node root, Node from, Link link) {
    forest_.rehang(from, {link.to, link.half, room(link.half)},
                   [&](Node child, const Stem& old) { return Stem{child, old.half ^ 1, width(old.half) - old.rise}; });
    Number amount = std::exchange(state_.excess[root], Number(0));
    Node node = root;
    while (amount > 0 && !forest_.is_root(node)) {
      Stem& stem = forest_[node];
      const Node parent = stem.parent;
      if (amount <= stem.rise) {
        stem.rise -= amount;
      } else {
        state_.excess[node] = amount - stem.rise;
        amount = stem.rise;
        fill_stem(node, true);
        activate(node);
      }
      node = parent;
      poll_.tick(1);
    }
    const bool was_weak = state_.excess[node] <= 0;
    state_.excess[node] += amount;
    if (was_weak && state_.excess[node] > 0) activate(node);
  }

  State& state_;
  RootedForest<Stem>& forest_;
  Poll& poll_;
  Number denominator_ = 1;
  Buffer<Node> order_;
  std::vector<Layer> layers_;
  Node highest_ = 0;  // no strong root has a higher label
};

}  // namespace decmin
