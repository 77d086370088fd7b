// UWBPHY_FUZZ_TARGET names the target. Without it, the program lists them.
#include "targets.h"

#include <cstdlib>
#include <iostream>

namespace {

gr::uwbphy::fuzz::target chosen_target;

} // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerInitialize(int* /*count*/, char*** /*words*/)
{
    const char* wanted = std::getenv("UWBPHY_FUZZ_TARGET");
    for (const gr::uwbphy::fuzz::target& each : gr::uwbphy::fuzz::all_targets()) {
        if (wanted == nullptr)
            std::cout << each.name << '\n';
        else if (each.name == wanted)
            chosen_target = each;
    }
    if (chosen_target.harness == nullptr)
        std::exit(wanted == nullptr ? 0 : 2);
    return 0;
}

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
    static_cast<void>(chosen_target.run({data, size}));
    return 0;
}
