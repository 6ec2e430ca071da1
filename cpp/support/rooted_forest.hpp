// Trees whose nodes change parents in constant time. Each node lists its children, so a subtree can be walked.
#pragma once

#include "support/buffer.hpp"
#include "support/numbers.hpp"

namespace decmin {

inline constexpr Node kNoNode = -1;

// A `Stem` is what a node keeps about the way to its parent. It has a member `parent`, which is kNoNode by default.
template <class Stem>
class RootedForest {
 public:
  explicit RootedForest(Node nodes) : stems_(nodes), kin_(nodes), previous_(nodes) {}

  Stem& operator[](Node node) { return stems_[node]; }
  const Stem& operator[](Node node) const { return stems_[node]; }
  bool is_root(Node node) const { return stems_[node].parent == kNoNode; }
  Node first_child(Node node) const { return kin_[node].first_child; }
  Node next_sibling(Node node) const { return kin_[node].next_sibling; }

  // Hangs a root below the stem's parent.
  void attach(Node node, const Stem& stem) {
    const Node sibling = std::exchange(kin_[stem.parent].first_child, node);
    stems_[node] = stem;
    kin_[node].next_sibling = sibling;
    previous_[node] = kNoNode;
    if (sibling != kNoNode) previous_[sibling] = node;
  }

  // Makes a root of a node that has a parent.
  void detach(Node node) {
    const Node before = previous_[node], after = kin_[node].next_sibling;
    if (before == kNoNode) {
      kin_[stems_[node].parent].first_child = after;
    } else {
      kin_[before].next_sibling = after;
    }
    if (after != kNoNode) previous_[after] = before;
    stems_[node].parent = kNoNode;
  }

  // Makes the node the root of its tree, and then attaches it. Each stem on the way to the old root turns round:
  // `reverse(child, stem)` gives the stem by which the former parent hangs below that child.
  template <class Reverse>
  void rehang(Node node, Stem stem, Reverse reverse) {
    while (!is_root(node)) {
      const Stem old = stems_[node];
      detach(node);
      attach(node, stem);
      stem = reverse(node, old);
      node = old.parent;
    }
    attach(node, stem);
  }

  // Writes the node's descendants to `out`, each after its parent, and returns the end. It may write one place further.
  Node* list_descendants(Node node, Node* out) const {
    Node* last = out;
    auto append = [&](Node next) {  // without a branch, which could not be predicted
      *last = next;
      last += next != kNoNode;
    };
    append(kin_[node].first_child);
    for (const Node* next = out; next != last; ++next) {
      const Kin kin = kin_[*next];
      append(kin.first_child);
      append(kin.next_sibling);
    }
    return last;
  }

 private:
  struct Kin {
    Node first_child = kNoNode;
    Node next_sibling = kNoNode;
  };

  Buffer<Stem> stems_;
  Buffer<Kin> kin_;
  Buffer<Node> previous_;  // the sibling before each node
};

}  // namespace decmin
