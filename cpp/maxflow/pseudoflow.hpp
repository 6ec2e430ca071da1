// Maximum flow in fractions of a unit, within one piece: Hochbaum's pseudoflow algorithm, highest label first.
//
// Only the arcs of a forest carry fractions, and only its roots have a need or a surplus. A needy tree hangs itself on
// a node of the next lower label, and draws its need from the new root; an arc that this fills leaves the forest. That
// suits a little need on every node, where paths would have to be found one by one.
//
// It is the needs that move, because what is stuck has to climb through all labels. In a mesh or a random graph, that
// is mostly the thin fringe and not the dense bulk. On a triangular grid, moving surpluses takes seven times as long.
// But where nearly all nodes have a need, the bulk is the needy side. Then all arcs are mirrored, which swaps the
// roles.
//
// Rooms and loads stay whole: they ignore what the forest's arcs carry on top. So the next call may use another
// denominator and still start from the same forest.
//
// Each arc of the forest can move both ways. A node can draw only from nodes at most one label below it, no node has a
// lower label than its parent, and a surplus has label 0.
#pragma once

#include <vector>

#include "maxflow/piece.hpp"

namespace decmin {

template <class Number, class Residual>
class Pseudoflow {
 public:
  Pseudoflow(Residual& rooms, Poll& poll) : rooms_(rooms), poll_(poll) {}

  // Meets the needs, which add up to 0 and count fractions of 1 / denominator, and updates the piece's loads and
  // forest. If some are stuck, it returns true, and `is_starved` tells their side of a minimum cut. The arcs of that
  // cut are then full, and out of the forest.
  bool route(Piece<Number>& piece, const Buffer<Number>& need, const Number& denominator) {
    piece_ = &piece;
    tree_.resize(piece.size());
    const auto needy = std::count_if(need.begin(), need.end(), [](const Number& amount) { return amount > 0; });
    mirrored_ = 5 * needy > 4 * std::int64_t(piece.size());
    for (Node node = 0; node < piece.size(); ++node) tree_[node] = {mirrored_ ? -need[node] : need[node]};
    denominator_ = denominator;
    gather_at_roots();
    if (has_need()) {
      label_by_distance();
      while (discharge_highest()) {
        if (climbs_ > kClimbsPerSearch * piece.members.size()) label_by_distance();
      }
    }
    for (Node node = 0; node < piece.size(); ++node) {
      piece.members[node].parent = tree_[node].parent;
      piece.members[node].half = tree_[node].half;
    }
    return has_need();
  }

  bool is_starved(Node node) const { return (label_[node] == kFar) != mirrored_; }

  // How many fractions the arc to the node's parent stands above its lower bound.
  Number height(Node node) const {
    const Vertex& vertex = tree_[node];
    return actual(vertex.half) % 2 == 1 ? vertex.amount : width(vertex.half) - vertex.amount;
  }

 private:
  static constexpr Node kFar = INT32_MAX;             // the label of a node that can draw from no surplus
  static constexpr std::size_t kClimbsPerSearch = 8;  // for each node; this also bounds the lists of visitors

  // All that a search reads of a node, in half a cache line. RootedForest spreads it out, and takes a fifth longer.
  struct Vertex {
    Number amount;  // at a root its need, or minus its surplus; elsewhere how much more the parent can give
    Node parent = kNoNode;
    Half half = 0;  // from the parent
    Node first_child = kNoNode, next_sibling = kNoNode, previous_sibling = kNoNode;
    Half next_link = 0;  // the first that may still lead one label down
  };

  struct Layer {  // of one label
    Node size = 0;
    std::vector<Node> visitors;  // the nodes that have had it since the last search; some have moved up
    std::vector<Node> needy;     // its roots with a need, in the order of their arrival
    std::size_t taken = 0;       // of those
  };

  bool has_need() const {
    auto is_needy = [](const Vertex& vertex) { return (vertex.parent == kNoNode) & (vertex.amount > 0); };
    return std::any_of(tree_.begin(), tree_.end(), is_needy);
  }

  bool is_root(Node node) const { return tree_[node].parent == kNoNode; }

  void attach(Node root, Link stem, const Number& spare) {
    const Node sibling = std::exchange(tree_[stem.to].first_child, root);
    Vertex& vertex = tree_[root];
    vertex.amount = spare;
    vertex.parent = stem.to;
    vertex.half = stem.half;
    vertex.next_sibling = sibling;
    vertex.previous_sibling = kNoNode;
    if (sibling != kNoNode) tree_[sibling].previous_sibling = root;
  }

  void detach(Node node) {
    Vertex& vertex = tree_[node];
    if (vertex.previous_sibling == kNoNode) {
      tree_[vertex.parent].first_child = vertex.next_sibling;
    } else {
      tree_[vertex.previous_sibling].next_sibling = vertex.next_sibling;
    }
    if (vertex.next_sibling != kNoNode) tree_[vertex.next_sibling].previous_sibling = vertex.previous_sibling;
    vertex.parent = kNoNode;
  }

  Half actual(Half half) const { return half ^ mirrored_; }
  bool is_open(Half half) const { return rooms_.is_open(actual(half)); }
  Number room(Half half) const { return Number(rooms_[actual(half)]) * denominator_; }

  // How many fractions the two halves of an arc can take together.
  Number width(Half half) const { return (Number(rooms_[half]) + rooms_[half ^ 1]) * denominator_; }

  void fill(Half half, Node from, Node to) {
    const Number amount = rooms_[actual(half)];
    rooms_.push(actual(half), amount);
    if (mirrored_) std::swap(from, to);
    piece_->members[from].load = guarded<Number>(piece_->members[from].load - amount);
    piece_->members[to].load = guarded<Number>(piece_->members[to].load + amount);
  }

  // Passes each need and surplus up the piece's forest, from its leaves, as far as its arcs allow.
  void gather_at_roots() {
    const auto& members = piece_->members;
    Buffer<Node> children(members.size() + 1, 0);  // shifted by one, so that kNoNode has a place
    for (const auto& member : members) ++children[member.parent + 1];
    order_.resize(members.size() + 1);
    Node count = 0;
    auto append_if_ready = [&](Node node) {  // without a branch, which could not be predicted
      order_[count] = node;
      count += (children[node + 1] == 0) & (members[node].parent != kNoNode);
    };
    for (Node node = 0; node < piece_->size(); ++node) append_if_ready(node);
    for (Node index = 0; index < count; ++index) {
      const Node node = order_[index], parent = members[node].parent;
      pass_to_parent(node, parent, members[node].half);
      --children[parent + 1];
      append_if_ready(parent);
    }
  }

  void pass_to_parent(Node node, Node parent, Half half) {
    const Number most = room(half), least = -room(half ^ 1);
    const Number amount = std::clamp<Number>(tree_[node].amount, least, most);
    tree_[node].amount -= amount;
    tree_[parent].amount += amount;
    if (amount == most) {
      fill(half, parent, node);
    } else if (amount == least) {
      fill(half ^ 1, node, parent);
    } else {
      attach(node, {parent, half}, most - amount);
    }
    poll_.tick(4);
  }

  // Gives each node the highest label that the rules allow, breadth first from the surpluses.
  void label_by_distance() {
    label_.assign(piece_->size(), kFar);
    climbs_ = 0;
    top_ = -1;
    highest_ = 0;
    Node count = 0;
    auto reach = [&](Node node, Node label) {
      for (; node != kNoNode && label_[node] == kFar; node = tree_[node].parent) {
        label_[node] = label;
        order_[count++] = node;
      }
    };
    for (Node node = 0; node < piece_->size(); ++node) {
      if (tree_[node].amount < 0) reach(node, 0);
    }
    for (Node first = 0; first < count;) {
      Layer& layer = open_layer();
      layer.visitors.assign(order_.data() + first, order_.data() + count);
      layer.size = count - first;
      for (Span<const Node> coming{order_.data() + first, order_.data() + count}; coming.size() > 0; ++first) {
        piece_->prefetch(coming);
        const Node node = *coming.first++;
        tree_[node].next_link = piece_->start[node];
        if (is_root(node) && tree_[node].amount > 0) activate(node);
        if (count == piece_->size()) continue;  // all have a label, and in a random graph most links are still unread
        for (Node child = tree_[node].first_child; child != kNoNode; child = tree_[child].next_sibling) {
          reach(child, top_ + 1);
        }
        const Span<const Link> links = piece_->links_of(node);
        for (Link link : links) {
          if (label_[link.to] == kFar && is_open(link.half ^ 1)) reach(link.to, top_ + 1);
        }
        poll_.tick(links.size() + 1);
      }
    }
  }

  // Layers above the top are kept for their memory.
  Layer& open_layer() {
    if (++top_ == Node(layers_.size())) layers_.emplace_back();
    Layer& layer = layers_[top_];
    layer.size = 0;
    layer.visitors.clear();
    layer.needy.clear();
    layer.taken = 0;
    return layer;
  }

  void move_up(Node node) {
    if (label_[node] == top_) open_layer();
    --layers_[label_[node]].size;
    Layer& layer = layers_[++label_[node]];
    ++layer.size;
    layer.visitors.push_back(node);
    tree_[node].next_link = piece_->start[node];
    ++climbs_;
  }

  void activate(Node root) {
    layers_[label_[root]].needy.push_back(root);
    highest_ = std::max(highest_, label_[root]);
  }

  // Deals with one needy root of the highest label, and returns false if there is none.
  bool discharge_highest() {
    while (layers_[highest_].needy.empty()) {
      if (highest_ == 0) return false;
      --highest_;
    }
    if (highest_ > 0 && layers_[highest_ - 1].size == 0) {
      give_up_above_gap();
      return true;
    }
    Layer& layer = layers_[highest_];
    const Node root = layer.needy[layer.taken++];
    if (layer.taken == layer.needy.size()) {
      layer.needy.clear();
      layer.taken = 0;
    }
    merge_or_move_up(root);
    return true;
  }

  // No way from a surplus passes an empty layer.
  void give_up_above_gap() {
    for (; top_ >= highest_; --top_) {
      for (Node node : layers_[top_].visitors) label_[node] = kFar;
    }
    --highest_;
  }

  // Searches the nodes of the root's label in its tree, depth first, for a way one label down. Those that have none,
  // and no such child, move one label up.
  void merge_or_move_up(Node root) {
    const Node label = label_[root];
    for (Node node = root;;) {
      if (const Link* link = find_way_down(node, label)) return merge(root, node, *link);
      Node next = find_sibling(tree_[node].first_child, label);
      while (next == kNoNode) {
        move_up(node);
        if (node == root) return activate(root);
        next = find_sibling(tree_[node].next_sibling, label);
        node = tree_[node].parent;
      }
      node = next;
    }
  }

  const Link* find_way_down(Node node, Node label) {
    if (label == 0) return nullptr;
    const Link* const first = piece_->links.data() + tree_[node].next_link;
    const Link* const last = piece_->links_of(node).last;
    const Link* link = first;
    while (link != last && !(label_[link->to] == label - 1 && is_open(link->half))) ++link;
    tree_[node].next_link += Half(link - first);
    poll_.tick(link - first + 4);
    return link == last ? nullptr : link;
  }

  // The first with this label, from the node on.
  Node find_sibling(Node node, Node label) const {
    while (node != kNoNode && label_[node] != label) node = tree_[node].next_sibling;
    return node;
  }

  // Hangs the tree on the link from one of its nodes, and draws the old root's need from the new root.
  void merge(Node root, Node from, Link link) {
    const Number need = tree_[root].amount;
    Number spare = room(link.half);
    for (Node node = from; node != root;) {  // each arc on the way turns round
      const Vertex old = tree_[node];
      detach(node);
      attach(node, link, spare);
      link = {node, old.half ^ 1};
      spare = width(old.half) - old.amount;
      node = old.parent;
    }
    attach(root, link, spare);
    draw_from_root(root, need);
  }

  // Where an arc fills up, the child becomes a root, and keeps the rest of the need.
  void draw_from_root(Node node, Number amount) {
    while (!is_root(node)) {
      Vertex& vertex = tree_[node];
      const Node parent = vertex.parent;
      if (amount < vertex.amount) {
        vertex.amount -= amount;
      } else {
        fill(vertex.half, parent, node);
        detach(node);
        const Number rest = amount - vertex.amount;
        amount = vertex.amount;
        vertex.amount = rest;
        if (rest > 0) activate(node);
      }
      node = parent;
      poll_.tick(1);
    }
    const bool was_needy = tree_[node].amount > 0;
    tree_[node].amount += amount;
    if (!was_needy && tree_[node].amount > 0) activate(node);
  }

  Residual& rooms_;
  Poll& poll_;
  Piece<Number>* piece_ = nullptr;
  Number denominator_ = 1;
  bool mirrored_ = false;
  Buffer<Vertex> tree_;
  Buffer<Node> label_, order_;
  std::vector<Layer> layers_;
  Node top_ = -1;           // the highest label short of kFar
  Node highest_ = 0;        // no needy root has a higher label
  std::size_t climbs_ = 0;  // since the last search from the surpluses
};

}  // namespace decmin
