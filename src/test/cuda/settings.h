// How the test driver behaves: its devices, and the failures to inject. Callers hold its lock.
#pragma once

#include <string>

// Which blocks run under the checker, which is several times slower.
enum Checks { NO_BLOCKS, FIRST_BLOCKS, ALL_BLOCKS };

namespace settings {

long get(const std::string& name);

// The device's own value, or else that of all devices.
long get(const std::string& name, int device);

void set(const std::string& name, long value);

// Counts one event against a countdown, and says whether it is the one to fail.
bool countDown(const std::string& name, int device);

// Restores the defaults.
void reset();

}  // namespace settings
