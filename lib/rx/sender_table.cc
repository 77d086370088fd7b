#include <gnuradio/uwbphy/rx/sender_table.h>

#include "phy/frame_options.h"
#include <gnuradio/uwbphy/core/options.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace gr::uwbphy {
namespace {

/// What tells senders apart even where a frame has failed.
constexpr std::array preamble_options{"phy",     "code",       "preamble-id", "piconet",
                                      "channel", "nb-channel", "carrier"};

option_values taken_from(option_values& values, std::initializer_list<const char*> names)
{
    option_values taken;
    for (const char* name : names)
        taken.insert(values.extract(name));
    return taken;
}

bool share_preamble(const option_values& one, const option_values& other)
{
    const auto value_in = [](const option_values& values, const char* name) {
        return values.contains(name) ? values.at(name) : "";
    };
    return std::all_of(preamble_options.begin(), preamble_options.end(), [&](const char* name) {
        return value_in(one, name) == value_in(other, name);
    });
}

option_values without_needless(option_values values)
{
    if (values.contains("sp") && values.at("sp") == "3")
        values.erase("fcs");
    if (values.at("phy") == "mms")
        values.erase("fcs");
    const settings usual{{{"phy", values.at("phy")}}};
    constexpr std::array always_named{"phy",  "channel",     "nb-channel", "piconet",
                                      "code", "preamble-id", "sfd",        "rate"};
    std::erase_if(values, [&](const auto& entry) {
        return std::count(always_named.begin(), always_named.end(), entry.first) == 0 &&
               entry.second == usual.text(entry.first);
    });
    return values;
}

void add_to_means(sender& own, const frame_report& frame)
{
    const auto add = [&](double& mean, double value) {
        mean += (value - mean) / static_cast<double>(own.frames);
    };
    add(own.clock_ppm, frame.clock_ppm);
    add(own.cfo_hz, frame.cfo_hz);
    add(own.ep_n0_db, frame.ep_n0_db);
    add(own.level_dbfs, frame.level_dbfs);
}

} // namespace

std::string sender::flags() const
{
    std::vector<std::string> words;
    for (const option& row : option_table())
        if (const auto given = options.find(std::string{row.name}); given != options.end())
            words.push_back(row.type == option_type::flag
                                ? fmt::format("--{}", row.name)
                                : fmt::format("--{} {}", row.name, given->second));
    return fmt::format("{}", fmt::join(words, " "));
}

profile sender::as_profile() const
{
    return {"",
            fmt::format("Sender {} of a scan, whose clock was {:+.1f} ppm off", number, clock_ppm),
            options};
}

std::vector<report_entry> sender::entries() const
{
    const auto rounded = [](double value, double steps) {
        return std::isfinite(value) ? report_value{std::round(value * steps) / steps + 0.0}
                                    : report_value{};
    };
    std::vector<report_entry> all{{"sender", number},
                                  {"flags", flags()},
                                  {"frames", frames},
                                  {"good_frames", good_frames},
                                  {"valid_sts", valid_sts},
                                  {"clock_ppm", rounded(clock_ppm, 1000)},
                                  {"cfo_hz", rounded(cfo_hz, 1)},
                                  {"ep_n0_db", rounded(ep_n0_db, 100)},
                                  {"level_dbfs", rounded(level_dbfs, 100)},
                                  {"first_s", first_s},
                                  {"last_s", last_s},
                                  {"addresses", fmt::format("{}", fmt::join(addresses, " "))}};
    for (const auto& [name, value] : options)
        all.push_back({name, value, "options"});
    return all;
}

sender_table::sender_table(const settings& scanned_with)
{
    option_values given = scanned_with.given();
    common_ = taken_from(given, {"centre", "offset", "swap-iq", "max-ppm", "codewords"});
}

std::optional<std::size_t> sender_table::find(const frame_report& frame,
                                              const option_values& settings) const
{
    constexpr double one_ppm_hz = 8e3;
    const double most_ppm = 1 + 5 * frame.clock_deviation_ppm.value_or(0);
    std::optional<std::size_t> best;
    double least_distance = 1;
    for (std::size_t index = 0; index < senders_.size(); ++index) {
        const bool is_loose = frame.fcs_ok == false || senders_[index].good_frames == 0;
        double distance = std::isfinite(frame.cfo_hz)
                              ? std::abs(frame.cfo_hz - tracks_[index].cfo_hz) / one_ppm_hz
                              : std::abs(frame.clock_ppm - senders_[index].clock_ppm) / most_ppm;
        if (!(distance < 1))
            continue;
        const bool is_same = tracks_[index].settings == settings;
        distance -= is_same ? 1 : 0;
        if (distance < least_distance &&
            (is_same || (is_loose && share_preamble(tracks_[index].settings, settings)))) {
            least_distance = distance;
            best = index;
        }
    }
    return best;
}

std::int64_t sender_table::add(frame_report& frame, bool knows_frequency)
{
    option_values settings = phy::options_of(frame);
    taken_from(settings, {"ranging", "seed-id"});
    if (!knows_frequency || common_.contains("offset"))
        taken_from(settings, {"channel", "nb-channel", "carrier"});
    const option_values lengths = settings.contains("sts-gap-index")
                                      ? taken_from(settings, {"psr"})
                                      : taken_from(settings, {"psr", "sts-gap"});
    const std::size_t index = find(frame, settings).value_or(senders_.size());
    const long double time_s = frame.time_of(frame.rmarker).seconds();
    const std::int64_t number = index < most_senders ? static_cast<std::int64_t>(index) + 1 : 0;
    std::erase_if(frame.mode, [](const report_entry& entry) { return entry.key == "sender"; });
    frame.mode.push_back({"sender", number});
    if (number == 0)
        return number;
    if (index == senders_.size()) {
        senders_.push_back({.number = number, .options = {}, .first_s = time_s});
        tracks_.push_back({settings, frame.cfo_hz});
    }
    sender& own = senders_[index];
    track& known = tracks_[index];
    ++own.frames;
    own.valid_sts += frame.sts_ok == true ? 1 : 0;
    own.last_s = time_s;
    add_to_means(own, frame);
    constexpr std::size_t most_addresses = 8;
    for (const report_entry& entry : frame.mac)
        if (const auto* text = std::get_if<std::string>(&entry.value);
            entry.key == "source" && text != nullptr && own.addresses.size() < most_addresses)
            own.addresses.insert(*text);
    if (frame.fcs_ok == false && own.good_frames > 0)
        return number;

    own.good_frames += frame.fcs_ok == false ? 0 : 1;
    known.settings = settings;
    known.cfo_hz = frame.cfo_hz;
    ++known.lengths[lengths];
    const auto usual = std::max_element(
        known.lengths.begin(), known.lengths.end(),
        [](const auto& left, const auto& right) { return left.second < right.second; });
    settings.insert(usual->first.begin(), usual->first.end());
    own.options = without_needless(settings);
    own.options.insert(common_.begin(), common_.end());
    return number;
}

} // namespace gr::uwbphy
