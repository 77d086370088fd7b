#include "fuzz/targets.h"

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>

namespace gr::uwbphy::test {
namespace {

TEST(Fuzzing, WhatItOnceFoundPassesNow)
{
    const std::vector<fuzz::target> targets = fuzz::all_targets();
    int replayed = 0;
    for (const auto& entry :
         std::filesystem::recursive_directory_iterator{TEST_DATA_DIR "/../fuzz/findings"}) {
        if (entry.is_directory())
            continue;
        const std::string name = entry.path().parent_path().filename();
        const auto found =
            std::find_if(targets.begin(), targets.end(),
                         [&](const fuzz::target& each) { return each.name == name; });
        ASSERT_NE(found, targets.end()) << entry;
        std::ifstream file{entry.path(), std::ios::binary};
        const std::vector<std::uint8_t> data(std::istreambuf_iterator<char>{file}, {});
        EXPECT_NO_THROW(static_cast<void>(found->run(data))) << entry;
        ++replayed;
    }
    EXPECT_GT(replayed, 0);
}

TEST(Fuzzing, EachReceiverStartsFromAFrameThatDecodes)
{
    for (const fuzz::target& each : fuzz::receiver_targets())
        EXPECT_TRUE(each.run({})) << each.name;
}

} // namespace
} // namespace gr::uwbphy::test
