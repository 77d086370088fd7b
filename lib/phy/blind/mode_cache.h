#pragma once

#include "phy/frame_options.h"
#include "phy/hrp/modem.h"

#include <map>

namespace gr::uwbphy::phy::blind {

/// One guess at the settings of a BPM or HPRF frame, ready to decode with.
struct guessed_mode {
    guessed_mode(const settings& options, double sample_rate_hz)
        : common(options, sample_rate_hz),
          data_modem((common.is_hprf ? hrp::make_hprf_modem : hrp::make_bpm_modem)(options, common))
    {
    }

    hrp::hrp_mode common;
    std::unique_ptr<const hrp::modem> data_modem;
};

/// The same guesses recur with each frame of a sender.
class mode_cache
{
public:
    mode_cache(settings base, double sample_rate_hz)
        : base_(std::move(base)), sample_rate_hz_(sample_rate_hz)
    {
    }

    /// With these options over the user's. Throws input_error.
    [[nodiscard]] std::shared_ptr<const guessed_mode> find(const option_values& guess)
    {
        constexpr std::size_t most_kept = 256;
        if (const auto known = kept_.find(guess); known != kept_.end())
            return known->second;
        if (kept_.size() == most_kept)
            kept_.clear();
        return kept_
            .emplace(guess,
                     std::make_shared<const guessed_mode>(overlaid(base_, guess), sample_rate_hz_))
            .first->second;
    }

private:
    settings base_;
    double sample_rate_hz_;
    std::map<option_values, std::shared_ptr<const guessed_mode>> kept_;
};

} // namespace gr::uwbphy::phy::blind
