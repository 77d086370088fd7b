#pragma once

#include <gnuradio/uwbphy/engine/frame_receiver.h>

#include <algorithm>
#include <functional>
#include <span>
#include <vector>

namespace gr::uwbphy::test {

/// All that a receiver reports of a stream that comes in pieces of these sizes.
inline std::vector<frame_report> push_in_pieces(frame_receiver& receiver,
                                                std::span<const sample> samples,
                                                const std::function<std::size_t()>& next_size)
{
    std::vector<frame_report> frames;
    while (!samples.empty()) {
        // A copy, so that a receiver which kept a pointer would read garbage.
        const std::span next = samples.first(std::min(next_size(), samples.size()));
        std::vector<sample> piece(next.begin(), next.end());
        for (frame_report& frame : receiver.push(piece))
            frames.push_back(std::move(frame));
        samples = samples.subspan(piece.size());
    }
    for (frame_report& frame : receiver.finish())
        frames.push_back(std::move(frame));
    return frames;
}

} // namespace gr::uwbphy::test
