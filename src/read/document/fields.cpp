#include "read/document/fields.hpp"

#include <algorithm>

namespace massprop {

Fields::Fields(const Node& node, const Origin& origin, std::string subject, LengthScope scope)
    : node_(node), origin_(origin), subject_(std::move(subject)), scope_(std::move(scope)) {
  if (node.kind == Node::Kind::map) return;
  const bool empty = node.kind == Node::Kind::scalar && node.text.empty();
  reject({}, empty ? "it is empty" : "expected keys with values, each as `key: value` with a space after the colon",
         empty ? ErrorCode("empty") : ErrorCode("syntax"));
}

std::string Fields::line_of(int line) const {
  return origin_.name.empty() || line == 0 ? printable(origin_.name)
                                           : fmt::format("{}:{}", printable(origin_.name), line);
}

std::string Fields::place(std::string_view key) const {
  const Node::Item* const item = key.empty() ? nullptr : node_.find(key);
  const std::string line = line_of(item != nullptr ? item->line : node_.line);
  Words words{line, subject_, key};
  std::erase(words, "");
  return joined(words, ": ");
}

void Fields::reject(std::string_view key, std::string_view cause, ErrorCode code) const {
  throw located(Error(Error::Kind::input, {diagnostic(code, Severity::error, std::string(cause))}), place(key));
}

void Fields::allow(std::string_view keys) const {
  const Words known = split_words(keys);
  for (const Node::Item& item : node_.items) {
    if (std::ranges::count(known, replaced(item.key, "diameter", "radius")) > 0) continue;
    const std::string advice = !item.key.empty() && is_digit(item.key[0])
                                   ? "between braces a comma separates keys, so write decimals with a point"
                               : item.key.find(':') != std::string::npos ? "put a space after the colon"
                                                                         : suggestion(item.key, known);
    const Node here{Node::Kind::map, "", {}, item.line};
    Fields(here, origin_, subject_, scope_)
        .reject({}, fmt::format("unknown key {}; {}", in_quotes(item.key), advice), "unknown-key");
  }
}

std::string_view Fields::one_of(std::string_view keys) const {
  std::string_view found;
  for (const std::string_view key : split_words(keys)) {
    if (!has(key)) continue;
    if (!found.empty()) reject(key, fmt::format("give either this or '{}', not both", found));
    found = key;
  }
  return found;
}

const Node& Fields::node(std::string_view key) const {
  const Node::Item* const item = node_.find(key);
  if (item == nullptr) reject({}, fmt::format("the key '{}' is missing", key), "missing-key");
  return *item->value;
}

const std::string& Fields::text(std::string_view key) const {
  const Node& value = node(key);
  if (value.kind != Node::Kind::scalar) reject(key, "expected a single value");
  if (trim(value.text).empty()) reject(key, "the value is missing");
  return value.text;
}

bool Fields::flag(std::string_view key) const {
  return has(key) && choice(key, "false true no yes off on 0 1") % 2 == 1;
}

std::size_t Fields::choice(std::string_view key, std::string_view words) const {
  const Words choices = split_words(words);
  std::string wanted = lower(trim(text(key)));
  if (wanted.size() > 2)
    std::replace_if(wanted.begin() + 1, wanted.end(), [](char c) { return c == ' ' || c == '-'; }, '_');
  const auto found = std::ranges::find(choices, wanted);
  if (found == choices.end())
    reject(key, fmt::format("{} is not known here; {}", in_quotes(text(key)), suggestion(wanted, choices)));
  return static_cast<std::size_t>(found - choices.begin());
}

double Fields::parse(std::string_view text, Dimension dimension) const {
  // A bare density is in kg/m³ whatever the length unit.
  const int power = dimension.length > 0 ? dimension.length : 0;
  const double value = parse_quantity(text, dimension, std::pow(scope_.unit.factor, power));
  if (scope_.used_assumption != nullptr && power > 0 && value != 0 && !parse_reading(text).dimension)
    *scope_.used_assumption = true;
  return value;
}

double Fields::quantity(std::string_view key, Dimension dimension) const {
  const std::string& written = text(key);
  return at(key, [&] { return parse(written, dimension); });
}

double Fields::positive(std::string_view key, Dimension dimension) const {
  const double value = quantity(key, dimension);
  if (!(value > 1e-30))
    reject(key, fmt::format("must be greater than {}, not {}", value > 0 ? "1e-30" : "0", in_quotes(text(key))));
  return value;
}

double Fields::length_or_zero(std::string_view key) const {
  return !has(key) || quantity(key, dim::length) == 0 ? 0 : positive(key);
}

double Fields::radius(std::string_view prefix, bool required) const {
  const std::string radius_key = std::string(prefix) + "radius";
  const std::string both = fmt::format("{} {}diameter", radius_key, prefix);
  const std::string_view key = one_of(both).empty() ? radius_key : one_of(both);
  return (required ? positive(key) : length_or_zero(key)) / (key == radius_key ? 1 : 2);
}

double Fields::inner_radius(bool required) const {
  const double inner = radius("inner_", required);
  if (inner >= radius()) reject(one_of("inner_radius inner_diameter"), "the inner radius must be less than the outer");
  return inner;
}

std::vector<double> Fields::quantities(const Node& list, std::size_t count, Dimension dimension) const {
  std::vector<std::string> texts;
  if (list.kind == Node::Kind::scalar) texts = split_quantities(list.text);
  for (const Node::Item& item : list.items) texts.push_back(item.value->text);
  if (list.kind == Node::Kind::map || texts.size() != count) {
    fail("bad-value", "expected a list of {} numbers, with commas between them and points for decimals, but found {}",
         count, counted(texts.size(), "value"));
  }
  std::vector<double> values;
  values.reserve(count);
  for (const std::string& text : texts) values.push_back(parse(text, dimension));
  return values;
}

Vec3 Fields::vector(std::string_view key, Dimension dimension) const {
  const Node& list = node(key);
  return Vec3(at(key, [&] { return quantities(list, 3, dimension); }).data());
}

Vec3 Fields::positive_vector(std::string_view key, Dimension dimension) const {
  Vec3 values = vector(key, dimension);
  if (!(values.minCoeff() > 1e-30)) reject(key, "all three must be greater than 0");
  return values;
}

std::vector<std::pair<std::string, std::string>> Fields::pairs(std::string_view key) const {
  const Fields map = nested(key);
  std::vector<std::pair<std::string, std::string>> found;
  for (const Node::Item& item : map.node().items) found.emplace_back(item.key, map.text(item.key));
  return found;
}

void Fields::read_units() {
  if (!has("units")) return;
  const std::string& name = text("units");
  scope_ = {at("units", [&] { return parse_unit(name, dim::length); })};
}

void Fields::read_version() const {
  if (has("version") && quantity("version", dim::none) != 1) reject("version", "this massprop reads version 1 only");
}

Diagnostic units_assumed(std::string_view source, std::string_view size) {
  return diagnostic(
      "units-assumed", Severity::warning,
      fmt::format("{}: no length unit is given; in millimetres it measures {}\nhelp: pass --units, such as --units "
                  "mm or --units in",
                  printable(source), size));
}

}  // namespace massprop
