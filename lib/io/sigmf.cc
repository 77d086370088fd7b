#include "io/sigmf.h"

#include "core/json_file.h"
#include "core/text.h"
#include <gnuradio/uwbphy/core/error.h>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <cmath>
#include <ctime>
#include <filesystem>

namespace gr::uwbphy::sigmf {
namespace {

using nlohmann::json;

constexpr std::size_t largest_metadata_bytes = 64U << 20U;

/// Null where the key is missing.
const json& member(const json& object, const char* key)
{
    static const json missing;
    return object.is_object() && object.contains(key) ? object[key] : missing;
}

/// Some programs write their numbers as strings.
std::optional<double> number_in(const json& object, const char* key)
{
    const json& value = member(object, key);
    if (value.is_null())
        return std::nullopt;
    if (value.is_number())
        return value.get<double>();
    if (const auto number =
            value.is_string() ? parse_number(value.get<std::string>()) : std::nullopt)
        return number;
    throw input_error(fmt::format("{} must be a number", key));
}

std::optional<std::int64_t> count_in(const json& object, const char* key)
{
    const std::optional<double> number = number_in(object, key);
    if (number && (*number < 0 || *number > 1e17 || *number != std::floor(*number)))
        throw input_error(fmt::format("{} must be a whole number from 0 up", key));
    return number ? std::optional{static_cast<std::int64_t>(*number)} : std::nullopt;
}

std::string text_in(const json& object, const char* key)
{
    const json& value = member(object, key);
    return value.is_string() ? std::string{trim(value.get_ref<const std::string&>())} : "";
}

/// RFC 3339, with any number of decimals, from 1970 on.
std::optional<std::int64_t> unix_ns_from(std::string text)
{
    constexpr std::size_t date_size = 10;
    if (text.size() > date_size && text[date_size] == ' ')
        text[date_size] = 'T';
    std::tm parts{};
    const char* rest = ::strptime(text.c_str(), "%Y-%m-%dT%H:%M:%S", &parts);
    if (rest == nullptr)
        return std::nullopt;
    std::int64_t fraction_ns = 0;
    if (*rest == '.') {
        std::int64_t place = 100'000'000;
        for (++rest; *rest >= '0' && *rest <= '9'; ++rest, place /= 10)
            fraction_ns += (*rest - '0') * place;
    }
    std::tm zone{};
    if (*rest != '\0' && ::strptime(rest, "%z", &zone) == nullptr)
        return std::nullopt;
    const std::int64_t seconds = ::timegm(&parts) - zone.tm_gmtoff;
    if (seconds < 0 || seconds > 9'000'000'000)
        return std::nullopt;
    return seconds * 1'000'000'000 + fraction_ns;
}

void refuse_what_cannot_be_read(const json& global)
{
    if (member(global, "core:metadata_only") == true)
        throw input_error("it is metadata only; give a recording with samples");
    if (const std::int64_t channels = count_in(global, "core:num_channels").value_or(1);
        channels != 1)
        throw input_error(fmt::format("it has {} channels; save the one you want alone", channels));
    if (const json& extensions = member(global, "core:extensions"); extensions.is_array())
        for (const json& extension : extensions)
            if (member(extension, "optional") == false)
                throw input_error(fmt::format(
                    "it requires the unknown extension {}; mark that optional if the samples do "
                    "not depend on it",
                    quote(text_in(extension, "name"))));
    if (text_in(global, "core:datatype").empty())
        throw input_error("its global object has no core:datatype; add one such as ci16_le");
}

void read_captures(const json& captures, metadata& meta)
{
    if (!captures.is_array() || captures.empty())
        return;
    meta.frequency_hz = number_in(captures[0], "core:frequency");
    if (const std::string start = text_in(captures[0], "core:datetime"); !start.empty()) {
        meta.start_unix_ns = unix_ns_from(start);
        if (!meta.start_unix_ns)
            meta.warnings.push_back(fmt::format(
                "core:datetime {} is not of the form 2024-01-31T12:00:00Z", quote(start)));
    }
    std::optional<std::int64_t> first_offset;
    bool has_gaps = false;
    for (const json& capture : captures) {
        const std::int64_t start = count_in(capture, "core:sample_start").value_or(0);
        const std::int64_t offset = count_in(capture, "core:global_index").value_or(start) - start;
        first_offset = first_offset.value_or(offset);
        has_gaps = has_gaps || offset != *first_offset;
        if (!meta.headers.empty() && start < meta.headers.back().sample)
            throw input_error("its captures are not in order of core:sample_start; sort them");
        meta.headers.push_back({start, count_in(capture, "core:header_bytes").value_or(0)});
    }
    if (has_gaps)
        meta.warnings.emplace_back(
            "the recording has gaps; times count only the samples that are in the file");
}

} // namespace

std::optional<std::string> base_of(const std::string& path)
{
    if (path.ends_with(".sigmf"))
        throw input_error(fmt::format(
            "{} names a SigMF archive; use a .sigmf-meta file (tar -xf unpacks one)", quote(path)));
    for (const std::string_view suffix : {meta_suffix, data_suffix})
        if (path.ends_with(suffix))
            return path.substr(0, path.size() - suffix.size());
    return std::nullopt;
}

metadata read_metadata(const std::string& base)
{
    const std::string path = base + std::string{meta_suffix};
    const json document = read_json_object(path, largest_metadata_bytes);
    const json& global = member(document, "global");
    metadata meta;
    try {
        refuse_what_cannot_be_read(global);
        meta.format = sample_format::parse(text_in(global, "core:datatype"));
        meta.sample_rate_hz = number_in(global, "core:sample_rate");
        meta.trailing_bytes = count_in(global, "core:trailing_bytes").value_or(0);
        read_captures(member(document, "captures"), meta);
    } catch (const input_error& error) {
        throw input_error(fmt::format("in {}: {}", quote(path), error.what()));
    }
    const std::filesystem::path dataset = text_in(global, "core:dataset");
    meta.data_path =
        dataset.empty() ? base + std::string{data_suffix}
                        : std::filesystem::path{path}.replace_filename(dataset.filename()).string();
    return meta;
}

std::string metadata_text(const recording_writer::description& described, sample_format format,
                          std::span<const recording_writer::annotation> annotations)
{
    using nlohmann::ordered_json;
    ordered_json capture{{"core:sample_start", 0}};
    if (described.frequency_hz)
        capture["core:frequency"] = *described.frequency_hz;
    ordered_json document{{"global",
                           {{"core:datatype", format.sigmf_name()},
                            {"core:sample_rate", described.sample_rate_hz},
                            {"core:version", "1.2.5"},
                            {"core:recorder", "gr-uwbphy"},
                            {"core:description", described.text}}},
                          {"captures", ordered_json::array({capture})},
                          {"annotations", ordered_json::array()}};
    for (const recording_writer::annotation& note : annotations)
        document["annotations"].push_back({{"core:sample_start", note.first_sample},
                                           {"core:sample_count", note.samples},
                                           {"core:label", note.label},
                                           {"core:comment", note.comment}});
    return document.dump(2, ' ', false, ordered_json::error_handler_t::replace) + '\n';
}

} // namespace gr::uwbphy::sigmf
