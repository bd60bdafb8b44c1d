// What the test driver has been asked to do, by the name of the event. Callers hold its lock.
#pragma once

#include <string>

namespace counts {

long& of(const std::string& event);

// Counts an event under its name, and also under "<device>/<name>".
void add(int device, const std::string& event, long amount);

void reset();

}  // namespace counts
