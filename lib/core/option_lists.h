#pragma once

#include <gnuradio/uwbphy/core/settings.h>

#include <vector>

/// The options whose text is a list of `name=value`. Commas or spaces separate its entries. A colon
/// may stand for the equals sign, since a radio's device arguments cannot hold one, nor a comma.
namespace gr::uwbphy {

/// The option `field-levels`.
class field_levels
{
public:
    /// Throws input_error.
    explicit field_levels(const settings& options);

    /// The factor on the amplitude of the field that has this name in a frame's plan.
    [[nodiscard]] double gain_of(std::string_view field) const;
    /// At least 1.
    [[nodiscard]] double highest_gain() const;

private:
    std::map<std::string, double> gains_;
};

/// One sender of the option `other-senders`.
struct other_sender {
    settings options;    ///< its PHY, and its own oscillator and multipath
    double level_db = 0; ///< its Ep over that of the wanted signal
    double duty = 0.2;   ///< the share of the time for which it sends
    std::size_t psdu_octets = 20;
    /// The earliest and the latest time of its first frame. Without them it has always been there.
    std::optional<std::pair<double, double>> start_s = {};
};

/// A sender has the wanted signal's PHY options, or only its channel if it names a PHY or a
/// profile, and then its own over those. It never has that signal's keys. Throws input_error.
[[nodiscard]] std::vector<other_sender> other_senders_in(const settings& options);

} // namespace gr::uwbphy
