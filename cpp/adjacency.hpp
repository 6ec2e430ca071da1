// Each node's arcs, in both directions. A link names its arc by number, so links can be dropped or reordered freely.
#pragma once

#include "buffer.hpp"
#include "numbers.hpp"
#include "poll.hpp"

namespace decmin {

struct Link {
  Node to;
  Half half;
};

class Adjacency {
 public:
  // Lists the halves for which `wanted(half)` holds. Loops are left out: they never move anything.
  template <class Wanted>
  Adjacency(const Graph& graph, Wanted wanted, Poll& poll) : first_(graph.nodes, 0) {
    Half total = 0;
    in_batches(graph, wanted, poll, [&](const Entry* entries, std::size_t count) {
      for (std::size_t index = 0; index < count; ++index) ++first_[entries[index].from];
    });
    for (Half& first : first_) total += std::exchange(first, total);
    last_ = first_;
    links_.resize(total);
    in_batches(graph, wanted, poll, [&](Entry* entries, std::size_t count) {
      Half places[kBatch];  // claiming all places first lets their cache misses overlap
      for (std::size_t index = 0; index < count; ++index) {
        __builtin_prefetch(links_.data() + (places[index] = last_[entries[index].from]++), 1);
      }
      for (std::size_t index = 0; index < count; ++index) links_[places[index]] = entries[index].link;
    });
  }

  std::size_t size() const { return links_.size(); }
  Span<Link> operator[](Node node) { return {links_.data() + first_[node], links_.data() + last_[node]}; }

  template <class Keep>
  void filter(Node node, Keep keep) {
    Half kept = first_[node];
    for (Link link : (*this)[node]) {
      links_[kept] = link;
      kept += keep(link);
    }
    last_[node] = kept;
  }

 private:
  static constexpr std::size_t kBatch = 512;
  // Neighbouring arcs are listed out of order. In sorted input, all nodes would otherwise pick the same parents in a
  // search, and lose them together.
  static constexpr std::size_t kScatter = 157;

  struct Entry {
    Node from;
    Link link;
  };

  template <class Wanted, class Visit>
  static void in_batches(const Graph& graph, Wanted wanted, Poll& poll, Visit visit) {
    Entry entries[kBatch];
    for (std::size_t first = 0; first < graph.arcs; first += kBatch / 2) {
      std::size_t count = 0;
      for (std::size_t step = 0; step < kBatch / 2; ++step) {
        std::size_t arc = first + step * kScatter % (kBatch / 2);
        if (arc >= graph.arcs) continue;
        Node tail = graph.tail[arc], head = graph.head[arc];
        Half half = Half(2 * arc);
        entries[count] = {tail, {head, half}};
        count += wanted(half) & (tail != head);
        entries[count] = {head, {tail, half + 1}};
        count += wanted(half + 1) & (tail != head);
      }
      visit(entries, count);
      poll.tick(kBatch);
    }
  }

  Buffer<Half> first_, last_;
  Buffer<Link> links_;
};

}  // namespace decmin
