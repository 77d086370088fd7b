#include "phy/bok/bok_format.h"

#include "core/units.h"
#include "sync/onset_gate.h"
#include "sync/spread/search.h"

namespace gr::uwbphy::phy::bok {
namespace {

class piconet_scan_detector : public blind::scan_detector
{
public:
    explicit piconet_scan_detector(const reception& given)
        : stream_(given.samples()),
          gate_(ceil_to_int(cell_s * given.sample_rate_hz),
                ceil_to_int(cell_s * given.sample_rate_hz))
    {
        const auto add = [&](phy_kind phy, piconet_band band, int first, int last) {
            for (int number = first; number <= last; ++number) {
                const frame_mode guess{.phy = phy, .piconet = number, .band = band};
                if (!guess.conflicts_with(given.options.given_mode()).empty())
                    continue;

                const auto format = make_air_format(
                    without_frame_options(given.options).with(guess), given.sample_rate_hz);
                if (format->lowest_sample_rate_hz() <= given.sample_rate_hz)
                    piconets_.push_back(
                        {guess,
                         {format->preamble(), given.sample_rate_hz, given.options->max_ppm()}});
            }
        };
        add(phy_kind::dsuwb, piconet_band::low, 1, 6);
        add(phy_kind::mbok, piconet_band::low, 1, 4);
        add(phy_kind::dsuwb, piconet_band::high, 7, 12);
        add(phy_kind::mbok, piconet_band::high, 1, 4);
        std::stable_sort(piconets_.begin(), piconets_.end(),
                         [](const piconet& left, const piconet& right) {
                             return left.search.symbol_samples() > right.search.symbol_samples();
                         });
    }

    [[nodiscard]] bool has_piconets() const { return !piconets_.empty(); }

    /// Of the slowest piconet.
    static constexpr double lowest_rate_hz = 1.2 * 1300e6;

    [[nodiscard]] distances spans() const override
    {
        return {gate_.cell_samples(), gate_.lead_samples(),
                gate_.cell_samples() + piconets_.front().search.reach_samples()};
    }

    [[nodiscard]] frame_mode example() const override { return piconets_.front().mode; }

    std::vector<frame_mode> dwell(std::int64_t start, bool follows_on) override
    {
        if (!follows_on)
            gate_.forget();
        std::vector<frame_mode> guesses;
        if (gate_.rises_at(stream_, start) || !follows_on)
            for (piconet& each : piconets_)
                if (each.search.dwell(stream_, start + gate_.cell_samples()))
                    guesses.push_back(each.mode);
        return guesses;
    }

private:
    /// Two of these and a dwell fit into the shortest SYNC field.
    static constexpr double cell_s = 1.6e-6;

    struct piconet {
        frame_mode mode;
        sync::spread_search search;
    };

    dsp::sample_window& stream_;
    sync::onset_gate gate_;
    std::vector<piconet> piconets_; ///< the slowest first
};

} // namespace

std::unique_ptr<blind::scan_detector> make_scan_detector(const reception& given)
{
    if (given.sample_rate_hz < piconet_scan_detector::lowest_rate_hz ||
        given.options->channel.given)
        return nullptr;
    auto made = std::make_unique<piconet_scan_detector>(given);
    return made->has_piconets() ? std::move(made) : nullptr;
}

} // namespace gr::uwbphy::phy::bok
