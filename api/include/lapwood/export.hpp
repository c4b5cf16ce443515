#pragma once

/// Marks what the shared library exports.
#define LAPWOOD_EXPORT __attribute__((visibility("default")))
