#pragma once

#include "phy/coded_format.h"
#include "sync/acquirer.h"

namespace gr::uwbphy::phy {

/// What a receiver of repeating preambles looks for, and how it decodes what follows them.
class preamble_finder
{
public:
    struct sighting : sync::look_result {
        sync::acquirer* follower =
            nullptr; ///< for what was found; valid until the next look that finds something
    };

    struct distances {
        std::int64_t stride_samples;    ///< between looks
        std::int64_t look_samples;      ///< that one look covers
        std::int64_t reach_samples;     ///< that it reads past its start, at the most
        std::int64_t look_back_samples; ///< that it and its acquisition read before that
    };

    virtual ~preamble_finder() = default;

    [[nodiscard]] virtual distances spans() const = 0;
    /// A look that `follows_on` comes one stride after the last.
    [[nodiscard]] virtual sighting look(std::int64_t start, bool follows_on) = 0;
    /// For what the follower of the last sighting has acquired.
    [[nodiscard]] virtual std::unique_ptr<frame_decoder>
    make_decoder(sync::acquisition acquired) = 0;
};

/// Hands the stream from the search to the acquirer to the decoder, and back to the search.
[[nodiscard]] std::unique_ptr<staged_receiver>
make_preamble_receiver(std::unique_ptr<preamble_finder> finder, const reception& given);

} // namespace gr::uwbphy::phy
