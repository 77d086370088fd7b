// One frame from bytes to samples and back, with the core classes.
#include <gnuradio/uwbphy/engine/frame_receiver.h>
#include <gnuradio/uwbphy/engine/frame_transmitter.h>

#include <iostream>

int main()
{
    using namespace gr::uwbphy;
    constexpr double sample_rate_hz = 998.4e6;
    const settings options{{{"code", "10"}, {"rate", "0.85"}}};

    frame_transmitter transmitter{options, sample_rate_hz};
    frame_receiver receiver{options, sample_rate_hz};
    transmitter.send(octets{0xca, 0xfe});
    std::vector<sample> piece(4096);
    while (const std::size_t count = transmitter.read(piece))
        for (const frame_report& frame : receiver.push(std::span{piece}.first(count)))
            std::cout << frame.to_json() << '\n';
    for (const frame_report& frame : receiver.finish())
        std::cout << frame.to_json() << '\n';
}
