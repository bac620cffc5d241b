#include "formula/compile.hpp"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <span>
#include <tuple>
#include <vector>

#include "runtime/require.hpp"

namespace censorfit::detail {
namespace {

/// Instructions on an unlimited number of values. The first ones stand for the inputs.
class Listing {
 public:
  struct Line {
    Op op;
    std::size_t a;
    std::size_t b;
    double k;
    bool varies;  // With z.
  };

  explicit Listing(const Graph& graph) : graph_(graph) {
    for (std::size_t i = 0; i <= max_shapes; ++i) lines.push_back({Op::input, i, i, 0, i == 0});
  }

  std::size_t value_of(std::size_t id) {
    if (const auto found = done_.find(id); found != done_.end()) return found->second;
    const Node& node = graph_[id];
    if (node.op == Op::input) return static_cast<std::size_t>(node.k);
    std::vector<Node::Part> parts;
    parts.reserve(node.parts.size());
    for (const auto& [part, number] : node.parts) parts.emplace_back(value_of(part), number);
    if (node.op != Op::sum && node.op != Op::product) {
      return done_[id] = add(node.op, parts.front().first, parts.back().first, node.k);
    }
    // What does not vary is combined first, so that the prelude can do it.
    std::ranges::stable_partition(parts, [&](auto part) { return !lines[part.first].varies; });
    return done_[id] = node.op == Op::sum ? sum(node.k, parts) : product(parts);
  }

  std::vector<Line> lines;

 private:
  std::size_t add(Op op, std::size_t a, std::size_t b, double k = 0) {
    const auto [place, is_new] = written_.try_emplace({op, a, b, k}, lines.size());
    if (is_new) lines.push_back({op, a, b, k, lines[a].varies || lines[b].varies});
    return place->second;
  }

  std::size_t sum(double constant, const std::vector<Node::Part>& parts) {
    if (parts.empty()) return add(Op::constant, 1, 1, constant);
    auto [total, coefficient] = parts[0];
    if (coefficient != 1) total = add(Op::scale, total, total, coefficient);
    if (constant != 0) total = add(Op::offset, total, total, constant);
    for (const auto& [part, k] : std::span(parts).subspan(1)) {
      total = add(Op::add_scaled, total, part, k);
    }
    return total;
  }

  std::size_t product(const std::vector<Node::Part>& parts) {
    std::optional<std::size_t> total;
    for (const auto& [part, power] : parts) {
      const std::size_t factor = power < 0 ? add(Op::invert, part, part) : part;
      for (int count = 0; count < abs(power); ++count) {
        total = total ? add(Op::multiply, *total, factor) : factor;
      }
    }
    return *total;
  }

  const Graph& graph_;
  std::map<std::size_t, std::size_t> done_;
  std::map<std::tuple<Op, std::size_t, std::size_t, double>, std::size_t> written_;
};

}  // namespace

Program compile(std::span<const Term> outputs, std::vector<Instruction>& storage) {
  Listing listing(*outputs[0].graph);
  std::vector<std::size_t> results;
  for (const Term& output : outputs) results.push_back(listing.value_of(output.id));
  const std::vector<Listing::Line>& lines = listing.lines;

  // A value that the loop over z takes from the prelude must last through all of it.
  constexpr std::size_t forever = std::numeric_limits<std::size_t>::max();
  std::vector<std::size_t> last_use(lines.size());
  for (std::size_t i = 0; i != lines.size(); ++i) {
    for (const std::size_t used : {lines[i].a, lines[i].b}) {
      const bool kept = used <= max_shapes || lines[used].varies != lines[i].varies;
      last_use[used] = std::max(last_use[used], kept ? forever : i);
    }
  }
  for (const std::size_t result : results) last_use[result] = forever;

  std::array<bool, Program::registers> taken{true, true, true, true};
  std::vector<std::uint8_t> home{0, 1, 2, 3};
  home.resize(lines.size());
  Program program{};
  for (const bool varies : {false, true}) {
    program.prelude = storage.size();
    for (std::size_t i = max_shapes + 1; i != lines.size(); ++i) {
      const Listing::Line& line = lines[i];
      if (line.varies != varies) continue;
      for (const std::size_t used : {line.a, line.b}) {
        if (last_use[used] == i) taken[home[used]] = false;
      }
      const auto place = std::ranges::find(taken, false) - taken.begin();
      if (place == std::ssize(taken)) {
        reject("the formula is too long: it needs more than ", taken.size(), " values at once");
      }
      home[i] = static_cast<std::uint8_t>(place);
      taken[home[i]] = true;
      storage.push_back({line.op, home[i], home[line.a], home[line.b], line.k});
    }
  }
  program.code = storage.data();
  program.size = storage.size();
  for (std::size_t i = 0; i != results.size(); ++i) program.output[i] = home[results[i]];
  return program;
}

}  // namespace censorfit::detail
