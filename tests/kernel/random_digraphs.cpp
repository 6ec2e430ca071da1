// Runs the connectivity kernel on random digraphs for a number of seconds, and checks each answer by plain maximum
// flows on a matrix. `make sanitize` builds this under the address and undefined-behaviour sanitizers.

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <random>

#include "connectivity/ears.hpp"
#include "connectivity/trading.hpp"
#include "connectivity/trails.hpp"

using namespace decmin;
using Amounts = std::vector<Amount>;
using Matrix = std::vector<Amounts>;  // the copies of the arc from each node to each other
using Set = std::uint64_t;

namespace {

unsigned seed;
std::mt19937_64 generator;

Amount below(Amount limit) { return Amount(generator() % limit); }
Set only(Node node) { return Set(1) << node; }
View<Amount> view(const Amounts& values) { return {values.data(), values.size(), 1}; }

void require(bool holds, const char* claim) {
  if (holds) return;
  std::fprintf(stderr, "seed %u: it is not true that %s\n", seed, claim);
  std::exit(1);
}

Amount paths(Matrix room, Set sources, Set sinks) {
  if (sources & sinks) return Digraph::kPlenty;
  const Node nodes = Node(room.size());
  for (Amount sent = 0;;) {
    Node queue[64];
    Node parent[64];
    Node count = 0;
    Node next = 0;
    auto visit = [&](Node node, Node from) {
      parent[node] = from;
      queue[count++] = node;
    };
    for (Node node = 0; node < nodes; ++node) {
      parent[node] = -1;
      if (sources & only(node)) visit(node, node);
    }
    for (; next < count && !(sinks & only(queue[next])); ++next) {
      for (Node to = 0; to < nodes; ++to) {
        if (parent[to] < 0 && room[queue[next]][to] > 0) visit(to, queue[next]);
      }
    }
    if (next == count) return sent;
    Amount amount = Digraph::kPlenty;
    for (Node at = queue[next]; parent[at] != at; at = parent[at]) amount = std::min(amount, room[parent[at]][at]);
    for (Node at = queue[next]; parent[at] != at; at = parent[at]) {
      room[parent[at]][at] -= amount;
      room[at][parent[at]] += amount;
    }
    sent += amount;
  }
}

Amount entering(const Matrix& arcs, Set set) {
  Amount total = 0;
  for (Node from = 0; from < Node(arcs.size()); ++from) {
    for (Node to = 0; to < Node(arcs.size()); ++to) total += set & only(to) && !(set & only(from)) ? arcs[from][to] : 0;
  }
  return total;
}

struct Instance {
  Instance() : nodes(Node(2 + below(below(24) ? 9 : 40))), root(Node(below(nodes))) {
    scale = below(4) ? 1 : Amount(1) << 40;
    outward = below(3) ? 1 + below(3 * scale) : 1;
    inward = below(2) ? outward : below(outward);
    const Amount spread = below(2) ? nodes : 3;
    for (Amount count = below(nodes * (1 + below(4))); count > 0; --count) {
      Node from = Node(below(nodes));
      add(from, Node((from + below(spread)) % nodes), below(3 * scale), below(4) ? 0 : below(2 * scale));
    }
    const bool everyone = below(2);
    for (Node node = 0; node < nodes; ++node) {
      if (everyone || node == root || below(2)) terminals.push_back(node);
    }
  }

  void add(Node from, Node to, Amount forward, Amount backward) {
    tail.push_back(from);
    head.push_back(to);
    along.push_back(forward);
    against.push_back(backward);
  }

  // Adds just the arcs that each terminal lacks, which leaves many tight sets.
  void connect(Poll& poll) {
    std::vector<Node> done{root};
    for (Node node : terminals) {
      Matrix arcs = matrix(built(poll));
      add(done[below(done.size())], node, std::max<Amount>(0, outward - paths(arcs, only(root), only(node))), 0);
      add(node, done[below(done.size())], std::max<Amount>(0, inward - paths(arcs, only(node), only(root))), 0);
      done.push_back(node);
    }
  }

  Graph graph() const { return {nodes, tail.size(), tail.data(), head.data()}; }
  Rooted built(Poll& poll) const { return {{graph(), view(along), view(against), poll}, root, outward, inward}; }

  Matrix matrix(const Rooted& rooted) const {
    Matrix arcs(nodes, Amounts(nodes));
    for (std::size_t e = 0; e < tail.size(); ++e) {
      Amount forward = rooted.graph.arcs.copies(2 * e), backward = rooted.graph.arcs.copies(2 * e + 1);
      require(forward >= 0 && backward >= 0 && forward + backward == along[e] + against[e], "each edge is oriented");
      arcs[tail[e]][head[e]] += forward;
      arcs[head[e]][tail[e]] += backward;
    }
    return arcs;
  }

  bool is_connected(const Matrix& arcs) const {
    return std::all_of(terminals.begin(), terminals.end(), [&](Node node) {
      return paths(arcs, only(root), only(node)) >= outward && paths(arcs, only(node), only(root)) >= inward;
    });
  }

  // The fewest arcs to spare of any set with the giver and without the taker.
  Amount spare(const Matrix& arcs, Node giver, Node taker) const {
    return std::min(paths(arcs, only(taker) | only(root), only(giver)) - outward,
                    paths(arcs, only(taker), only(giver) | only(root)) - inward);
  }

  // Whether a side of a cut stands for a tight set with the giver and without the taker.
  bool blocks(const Matrix& arcs, const Side& side, Node giver, Node taker) const {
    Set set = side.inward ? 0 : ~Set(0);
    for (Node node : side.nodes) set ^= only(node);
    return set & only(giver) && !(set & only(taker)) && entering(arcs, set) == (set & only(root) ? inward : outward);
  }

  void require_moved(const Matrix& before, const Matrix& after, const Amounts& given) const {
    for (Node node = 0; node < nodes; ++node) {
      require(entering(before, only(node)) - entering(after, only(node)) == given[node], "the in-degrees follow");
    }
    require(is_connected(after), "the digraph stays connected");
  }

  const Node nodes, root;
  Amount scale, outward, inward;
  std::vector<Node> tail, head, terminals;
  Amounts along, against;
};

void check_trails(const Instance& in, Poll& poll) {
  auto along = along_trails(in.graph(), poll);
  Amounts surplus(in.nodes);
  for (std::size_t e = 0; e < in.tail.size(); ++e) {
    surplus[in.head[e]] += along[e] ? 1 : -1;
    surplus[in.tail[e]] -= along[e] ? 1 : -1;
  }
  for (Amount arcs : surplus) require(std::abs(arcs) <= 1, "trails leave each node as often as they enter it");
}

bool is_strong(const Matrix& arcs) {
  for (Node node = 1; node < Node(arcs.size()); ++node) {
    if (paths(arcs, only(0), only(node)) == 0 || paths(arcs, only(node), only(0)) == 0) return false;
  }
  return true;
}

void check_reversals(const Instance& in, Poll& poll) {
  const auto reversed = find_reversals(in.graph(), poll);
  Matrix arcs(in.nodes, Amounts(in.nodes));
  Matrix edges = arcs;
  for (std::size_t e = 0; e < in.tail.size(); ++e) {
    ++(reversed[e] ? arcs[in.head[e]][in.tail[e]] : arcs[in.tail[e]][in.head[e]]);
    ++edges[in.tail[e]][in.head[e]];
    ++edges[in.head[e]][in.tail[e]];
  }
  bool has_no_bridge = true;
  for (Node node = 1; node < in.nodes; ++node) has_no_bridge &= paths(edges, only(0), only(node)) >= 2;
  require(is_strong(arcs) == has_no_bridge, "the reversals make a graph without a bridge strong");
}

void check_missing(const Instance& in, Poll& poll) {
  Rooted rooted = in.built(poll);
  Matrix arcs = in.matrix(rooted);
  Amounts lack = rooted.missing(in.terminals, poll);
  require(in.matrix(rooted) == arcs, "counting changes nothing");
  for (Node node = 0; node < in.nodes; ++node) {
    Amount most = lack[node] ? in.outward - paths(arcs, only(in.root), only(node)) : 0;
    require(0 <= lack[node] && lack[node] <= most, "a node gets no more arcs than it lacks");
  }
  for (Node node = 0; node < in.nodes; ++node) arcs[in.root][node] += lack[node];
  for (Node node : in.terminals) require(paths(arcs, only(in.root), only(node)) >= in.outward, "the new arcs suffice");
}

void check_capacity(const Instance& in, Rooted& rooted, Poll& poll) {
  const Node giver = in.terminals[below(in.terminals.size())], taker = in.terminals[below(in.terminals.size())];
  if (giver == taker) return;
  const Matrix before = in.matrix(rooted);
  const Amount limit = 1 + below(4 * in.scale), moved = rooted.capacity(giver, taker, limit, poll);
  require(moved == std::min(limit, in.spare(before, giver, taker)), "the capacity is that of the tightest set");
  require(moved > 0 || in.blocks(before, rooted.graph.cut, giver, taker), "a tight set shows a capacity of 0");
  rooted.graph.keep(moved);
  Amounts given(in.nodes);
  given[giver] = moved;
  given[taker] = -moved;
  in.require_moved(before, in.matrix(rooted), given);
}

Amounts checked_trade(const Instance& in, Rooted& rooted, Trading& trading, Poll& poll) {
  Amounts excess(in.terminals.size()), given(in.nodes);
  for (Amount& amount : excess) amount = below(4 * in.scale + 1) - 2 * in.scale;
  const Matrix before = in.matrix(rooted);
  Amounts left = trading.trade(in.terminals, view(excess), poll);
  for (std::size_t at = 0; at < left.size(); ++at) {
    require(std::clamp(left[at], std::min<Amount>(excess[at], 0), std::max<Amount>(excess[at], 0)) == left[at],
            "no trader overshoots");
    given[in.terminals[at]] = excess[at] - left[at];
  }
  in.require_moved(before, in.matrix(rooted), given);
  return left;
}

void check_walls(const Instance& in, Rooted& rooted, Trading& trading, const Amounts& left, Poll& poll) {
  require(trading.trade(in.terminals, view(left), poll) == left, "no trade is left");
  const Walls walls = trading.find_walls(in.terminals, view(left), poll);
  std::vector<Side> sides;
  auto first = walls.nodes.begin();
  for (Node size : walls.sizes) {
    sides.push_back({{first, first + size}, bool(walls.inward[sides.size()])});
    first += size;
  }
  const Matrix arcs = in.matrix(rooted);
  for (std::size_t giver = 0; giver < left.size(); ++giver) {
    for (std::size_t taker = 0; taker < left.size() && left[giver] > 0; ++taker) {
      auto blocks = [&](const Side& side) { return in.blocks(arcs, side, in.terminals[giver], in.terminals[taker]); };
      require(left[taker] >= 0 || std::any_of(sides.begin(), sides.end(), blocks), "a wall parts giver and taker");
    }
  }
}

void check_spreading(const Instance& in, Rooted& rooted, Trading& trading, int sign, Poll& poll) {
  Amounts signs(in.terminals.size(), -sign);
  const std::size_t seeds[] = {std::size_t(below(signs.size())), std::size_t(below(signs.size()))};
  for (std::size_t at : seeds) signs[at] = sign;
  const Matrix arcs = in.matrix(rooted);
  Amounts spread = trading.spread(in.terminals, view(signs), sign, poll);
  require(in.matrix(rooted) == arcs, "spreading moves nothing");
  for (std::size_t at = 0; at < signs.size(); ++at) {
    auto trades = [&](std::size_t from) {
      return in.spare(arcs, in.terminals[sign > 0 ? from : at], in.terminals[sign > 0 ? at : from]) > 0;
    };
    require(spread[at] == (trades(seeds[0]) || trades(seeds[1]) ? sign : -sign), "a sign spreads along all trades");
  }
}

void check_closure(const Instance& in, Rooted& rooted, bool inward, Poll& poll) {
  std::vector<Node> seeds;
  for (Node node : in.terminals) {
    if (below(4) == 0) seeds.push_back(node);
  }
  const Survey survey(rooted.graph, in.root, inward, poll);
  const StrongClosure closure(rooted.graph, survey, seeds, poll);
  const Matrix arcs = in.matrix(rooted);
  for (Node node : in.terminals) {
    auto trades = [&](Node seed) { return (inward ? in.spare(arcs, seed, node) : in.spare(arcs, node, seed)) > 0; };
    require(closure.has(node) == std::any_of(seeds.begin(), seeds.end(), trades),
            "the closure has the seeds' partners");
  }
}

}  // namespace

int main(int count, char** arguments) {
  auto end = std::chrono::steady_clock::now() + std::chrono::seconds(count > 1 ? std::atoi(arguments[1]) : 10);
  for (Poll poll; std::chrono::steady_clock::now() < end; ++seed) {
    generator.seed(seed);
    Instance instance;
    check_trails(instance, poll);
    check_missing(instance, poll);
    instance.connect(poll);
    check_reversals(instance, poll);
    Rooted rooted = instance.built(poll);
    Trading trading(rooted);
    for (int sign : {1, -1}) {
      for (int turn = 0; turn < 2; ++turn) check_capacity(instance, rooted, poll);
      if (instance.outward == 1 && instance.inward == 1) check_closure(instance, rooted, sign > 0, poll);
      check_spreading(instance, rooted, trading, sign, poll);
      check_walls(instance, rooted, trading, checked_trade(instance, rooted, trading, poll), poll);
    }
  }
  std::printf("%u random digraphs agree with plain maximum flows\n", seed);
}
