// The ways to follow one stage from the recorder's last state. Each throws Stop if it cannot, or
// ModelError if the unloaded structure is a mechanism.
#pragma once

#include "path/recorder.hpp"

namespace equipath::detail {

// By the method that the structure's control names. It warns where the answer leaves its theory.
void follow(Structure& structure, PathRecorder& recorder, int min_increments);

void follow_automatically(Structure& structure, PathRecorder& recorder, int min_increments);
void follow_as_published(Structure& structure, PathRecorder& recorder);

}  // namespace equipath::detail
