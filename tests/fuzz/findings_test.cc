#include "fuzz/targets.h"

#include <gtest/gtest.h>

namespace gr::uwbphy::test {
namespace {

TEST(Fuzzing, EachReceiverStartsFromAFrameThatDecodes)
{
    for (const fuzz::target& each : fuzz::receiver_targets())
        EXPECT_TRUE(each.run({})) << each.name;
}

} // namespace
} // namespace gr::uwbphy::test
