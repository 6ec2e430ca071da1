// Minimum-cost flow by cost scaling (Goldberg and Tarjan), with exact integer potentials.
//
// It starts from a feasible flow. Costs are multiplied by nodes + 1, and each phase makes every residual arc's reduced
// cost, cost + price(tail) - price(head), at least -epsilon. At epsilon = 1 the flow is optimal, but it usually is well
// before, so the late phases try to finish early. A phase works only on the arcs whose reduced cost is near 0, and is
// repeated on more of them if the others turn out to matter.
#pragma once

#include <queue>
#include <vector>

#include "buffer.hpp"
#include "numbers.hpp"
#include "poll.hpp"

namespace decmin {

// The rooms of the arcs at any one node must add up to no more than Number holds. Prices throw Overflow.
template <class Number, class Price>
class CostScaling {
 public:
  CostScaling(const Graph& graph, View<Number> up, View<Number> down, View<Number> cost, Poll& poll)
      : graph_(graph),
        cost_(cost),
        scale_(std::int64_t(graph.nodes) + 1),
        poll_(poll),
        up_(graph.arcs),
        down_(graph.arcs),
        first_(graph.nodes + 1),
        current_(graph.nodes),
        price_(graph.nodes, Price(0)),
        excess_(graph.nodes, Number(0)) {
    for (std::size_t e = 0; e < graph.arcs; ++e) {
      up_[e] = up[e], down_[e] = down[e];
      largest_ = std::max({largest_, cost[e], Number(-cost[e])});
    }
    if constexpr (std::is_same_v<Price, std::int64_t>) {
      if (Int128(largest_) * scale_ > Int128(1) << 52) throw Overflow();
    }
  }

  // Returns the potentials: an arc can rise only if cost + potential(tail) - potential(head) >= 0, and fall only if <= 0.
  Buffer<Price> solve() {
    Buffer<Price> potential(graph_.nodes, Price(0));
    epsilon_ = Price(largest_) * scale_;
    if (proves_optimal(potential)) return potential;
    while (true) {
      epsilon_ = std::max<Price>(epsilon_ / kShrink, 1);
      for (Price reach = epsilon_ * kReach;; reach = guarded<Price>(reach * 4)) {
        select_arcs(reach);
        refine();
        store_flow();
        if (worst_violation() <= (epsilon_ == 1 ? epsilon_ : epsilon_ * kShrink)) break;
      }
      if (epsilon_ * kShrink > scale_ && epsilon_ > 1) continue;
      potential = shortest_distances();
      if (proves_optimal(potential)) return potential;
      if (epsilon_ == 1) {
        select_arcs(-1);
        return shortest_distances();
      }
    }
  }

  Buffer<Number>& heights() { return down_; }

 private:
  static constexpr std::int64_t kShrink = 8;   // of epsilon, from phase to phase
  static constexpr std::int64_t kReach = 32;   // in epsilons: arcs with a larger reduced cost sit a phase out
  static constexpr std::size_t kPathLength = 4;

  struct Step {  // a residual arc
    Node to;
    Half mate;
    Number room;
    Price cost;
  };

  Span<Step> steps(Node node) { return {steps_.data() + first_[node], steps_.data() + first_[node + 1]}; }
  Price reduced(std::size_t e) const {
    return Price(cost_[e]) * scale_ + price_[graph_.tail[e]] - price_[graph_.head[e]];
  }

  Price worst_violation() {
    Price worst = 0;
    in_blocks(graph_.arcs, poll_, [&](std::size_t e) {
      Price cost = reduced(e);
      if (up_[e] > 0) worst = std::max<Price>(worst, -cost);
      if (down_[e] > 0) worst = std::max(worst, cost);
    });
    return worst;
  }

  bool proves_optimal(const Buffer<Price>& potential) const {
    for (std::size_t e = 0; e < graph_.arcs; ++e) {
      Price cost = Price(cost_[e]) + potential[graph_.tail[e]] - potential[graph_.head[e]];
      if ((cost < 0 && up_[e] > 0) || (cost > 0 && down_[e] > 0)) return false;
    }
    return true;
  }

  // Builds the residual graph of the arcs that could move at a reduced cost up to `reach`; of all, if that is negative.
  void select_arcs(const Price& reach) {
    selected_.clear();
    std::fill(first_.begin(), first_.end(), 0);
    in_blocks(graph_.arcs, poll_, [&](std::size_t e) {
      Price cost = reduced(e);
      if (reach >= 0 && !(up_[e] > 0 && cost <= reach) && !(down_[e] > 0 && -cost <= reach)) return;
      selected_.push_back({Half(e), 0});
      ++first_[graph_.tail[e] + 1], ++first_[graph_.head[e] + 1];
    });
    for (Node node = 0; node < graph_.nodes; ++node) first_[node + 1] += current_[node] = first_[node];
    steps_.resize(2 * selected_.size());
    for (auto& [e, along] : selected_) {
      Node tail = graph_.tail[e], head = graph_.head[e];
      along = current_[tail]++;
      Half against = current_[head]++;
      steps_[along] = {head, against, up_[e], Price(cost_[e]) * scale_};
      steps_[against] = {tail, along, down_[e], -steps_[along].cost};
    }
  }

  void store_flow() {
    for (auto [e, along] : selected_) up_[e] = steps_[along].room, down_[e] = steps_[steps_[along].mate].room;
  }

  void push(Node from, Step& step, Number amount) {
    step.room -= amount, steps_[step.mate].room += amount;
    excess_[from] -= amount, excess_[step.to] += amount;
  }

  void refine() {
    for (Node node = 0; node < graph_.nodes; ++node) {
      for (Step& step : steps(node)) {
        if (step.room > 0 && step.cost + price_[node] - price_[step.to] < 0) push(node, step, step.room);
      }
    }
    for (Node node = 0; node < graph_.nodes; ++node) {
      if (excess_[node] > 0) active_.push(node);
    }
    for (relabel_work_ = SIZE_MAX / 2; !active_.empty(); active_.pop()) {
      while (excess_[active_.front()] > 0) {
        if (relabel_work_ > 2 * steps_.size() + 8 * price_.size()) update_prices();
        advance(active_.front());
      }
    }
  }

  // Finds a short path of negative reduced costs from the node, lowering prices at dead ends, and pushes along it.
  void advance(Node start) {
    path_.clear();
    Node node = start;
    while (path_.size() < kPathLength && excess_[node] >= 0) {
      Step *step = steps_.data() + current_[node], *last = steps(node).last;
      while (step != last && !(step->room > 0 && step->cost + price_[node] < price_[step->to])) ++step;
      if (step != last) {
        current_[node] = Half(step - steps_.data());
        path_.push_back(step);
        node = step->to;
        continue;
      }
      relabel(node, path_.empty() ? nullptr : &steps_[path_.back()->mate]);
      if (path_.empty()) return;
      path_.pop_back();
      node = path_.empty() ? start : path_.back()->to;
    }
    poll_.tick(kPathLength);
    node = start;
    for (Step* step : path_) {
      bool idle = excess_[step->to] <= 0;
      push(node, *step, std::min(step->room, excess_[node]));
      if (idle && excess_[step->to] > 0) active_.push(step->to);
      node = step->to;
    }
  }

  // Lowers the price as far as its residual arcs allow, or just far enough to make the way `back` the better one.
  void relabel(Node node, const Step* back) {
    const Step* best = back;
    Price highest = back ? price_[back->to] - back->cost : Price(0);
    for (const Step& step : steps(node)) {
      if (step.room > 0 && (!best || price_[step.to] - step.cost > highest)) {
        best = &step;
        highest = price_[step.to] - step.cost;
      }
    }
    price_[node] = guarded<Price>(highest - epsilon_);
    current_[node] = first_[node];
    relabel_work_ += steps(node).size() + 4;
    poll_.tick(steps(node).size());
  }

  // Lowers all prices at once, by each node's distance in epsilons to a deficit (Dial's algorithm).
  void update_prices() {
    Node far = graph_.nodes;
    if constexpr (std::is_same_v<Price, std::int64_t>) far = Node(std::min<Price>(far, (Price(1) << 60) / epsilon_));
    distance_.assign(graph_.nodes, far);
    buckets_.resize(far);
    std::size_t waiting = 0;
    for (Node node = 0; node < graph_.nodes; ++node) {
      waiting += excess_[node] > 0;
      if (excess_[node] < 0) buckets_[distance_[node] = 0].push_back(node);
    }
    Node level = 0;
    while (waiting > 0 && level < far) {
      if (buckets_[level].empty()) {
        ++level;
        continue;
      }
      Node node = buckets_[level].back();
      buckets_[level].pop_back();
      if (distance_[node] != level) continue;
      waiting -= excess_[node] > 0;
      for (const Step& step : steps(node)) {
        if (distance_[step.to] <= level) continue;
        Price cost = price_[step.to] - step.cost - price_[node];
        if (cost >= epsilon_ * (distance_[step.to] - level - 1) || steps_[step.mate].room == 0) continue;
        distance_[step.to] = level + (cost < 0 ? 0 : 1 + Node(std::int64_t(cost / epsilon_)));
        buckets_[distance_[step.to]].push_back(step.to);
      }
      poll_.tick(steps(node).size());
    }
    for (Node node = 0; node < graph_.nodes; ++node) {
      price_[node] = guarded<Price>(price_[node] - epsilon_ * std::min(distance_[node], level));
      current_[node] = first_[node];
    }
    for (auto& bucket : buckets_) bucket.clear();
    relabel_work_ = 0;
  }

  // Dijkstra from all nodes at once, with each arc lengthened by epsilon. At epsilon = 1 that adds less than one unit
  // of cost to any path, so the paths found are also shortest by their true costs, which are returned.
  Buffer<Price> shortest_distances() {
    Buffer<Price> key(graph_.nodes), distance(graph_.nodes);
    std::vector<bool> done(graph_.nodes);
    std::vector<std::pair<Price, Node>> start;
    for (Node node = 0; node < graph_.nodes; ++node) {
      distance[node] = floor_div<Price>(price_[node], scale_);
      start.emplace_back(-(key[node] = distance[node] * scale_ - price_[node]), node);
    }
    for (std::priority_queue heap(start.begin(), start.end()); !heap.empty();) {
      Node node = heap.top().second;
      heap.pop();
      if (done[node]) continue;
      done[node] = true;
      for (const Step& step : steps(node)) {
        Price reach = key[node] + step.cost + price_[node] - price_[step.to] + epsilon_;
        if (step.room == 0 || reach >= key[step.to]) continue;
        distance[step.to] = distance[node] + step.cost / scale_;
        heap.emplace(-(key[step.to] = reach), step.to);
      }
      poll_.tick(steps(node).size() + 8);
    }
    return distance;
  }

  Graph graph_;
  View<Number> cost_;
  std::int64_t scale_;
  Poll& poll_;
  Number largest_ = 0;
  Price epsilon_ = 0;
  Buffer<Number> up_, down_;
  std::vector<std::pair<Half, Half>> selected_;  // an arc, and its forward step
  Buffer<Step> steps_;
  Buffer<Half> first_, current_;
  Buffer<Price> price_;
  Buffer<Number> excess_;
  std::queue<Node> active_;
  std::vector<Step*> path_;
  std::vector<Node> distance_;
  std::vector<std::vector<Node>> buckets_;
  std::size_t relabel_work_ = 0;
};

}  // namespace decmin
