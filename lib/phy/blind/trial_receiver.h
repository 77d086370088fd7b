#pragma once

#include "phy/stream_receiver.h"

namespace gr::uwbphy::phy::blind {

/// Tells cheaply where a family's frame may begin, and with which options.
class spotter
{
public:
    struct distances {
        std::int64_t stride_samples; ///< between looks
        std::int64_t lead_samples;   ///< how far before a look it reads, and its frame may begin
        std::int64_t reach_samples;  ///< the same after it
        bool is_only_guess = false;  ///< it has no other, so a trial goes on until a frame comes
    };

    virtual ~spotter() = default;

    [[nodiscard]] virtual distances spans() const = 0;
    /// Options that it may give, for whose receiver the most history is needed.
    [[nodiscard]] virtual option_values example() const = 0;
    /// A look that `follows_on` comes one stride after the last.
    [[nodiscard]] virtual std::vector<option_values> look(std::int64_t start, bool follows_on) = 0;
};

/// Runs the ordinary receivers for a spotter's options side by side, until one has a good frame or
/// all have gone past the place.
[[nodiscard]] std::unique_ptr<stream_receiver> make_trial_receiver(std::unique_ptr<spotter> lookout,
                                                                   const reception& given);

} // namespace gr::uwbphy::phy::blind
