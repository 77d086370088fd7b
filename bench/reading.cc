// The limit for idle air: maps a 16-bit recording as `rx` does, adds all its values, and prints the
// seconds that took.
#include <gnuradio/uwbphy/io/recording.h>

#include <chrono>
#include <iostream>
#include <numeric>

int main(int count, char** words)
try {
    using namespace gr::uwbphy;
    if (count != 2)
        throw std::invalid_argument{"usage: bench-reading FILE.ci16"};
    const auto started = std::chrono::steady_clock::now();
    recording file{words[1], {.sample_rate_hz = 998.4e6, .format = "ci16"}};
    std::uint16_t sum = 0; // 16-bit lanes are the fastest that any compiler finds
    for (sample_view piece = file.read(); !file.ended(); piece = file.read()) {
        const auto* values = reinterpret_cast<const std::uint16_t*>(piece.bytes.data());
        sum = std::accumulate(values, values + 2 * piece.size(), sum,
                              [](std::uint16_t left, std::uint16_t right) {
                                  return static_cast<std::uint16_t>(left + right);
                              });
    }
    std::cout << std::chrono::duration<double>{std::chrono::steady_clock::now() - started}.count()
              << ' ' << sum << '\n';
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
