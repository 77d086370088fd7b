#pragma once

#include "phy/mms/packet_samples.h"
#include "phy/stream_receiver.h"

namespace gr::uwbphy::phy::mms {

/// Finds packets that nobody has hinted at, by their first fragment alone.
class packet_finder
{
public:
    virtual ~packet_finder() = default;

    /// Looks on from this sample.
    virtual void resume_from(std::int64_t first_sample) = 0;
    /// Nothing while it needs more samples, or once it has got to `until`. It passes over the
    /// fragments of the packets that are `known`.
    [[nodiscard]] virtual std::optional<packet_guess> next(std::span<const packet_samples> known,
                                                           std::int64_t until) = 0;
    /// Where it has got to. It reads, and its guesses lie, at most look_back_samples() before that.
    [[nodiscard]] virtual std::int64_t place() const = 0;
    [[nodiscard]] virtual std::int64_t look_back_samples() const = 0;
};

/// By the SHR if there is one, else by an RSF's repeats, else by the energy and the key of a RIF.
/// `mode` must outlive it.
[[nodiscard]] std::unique_ptr<packet_finder> make_finder(const reception& given,
                                                         const mms_mode& mode);

} // namespace gr::uwbphy::phy::mms
