#pragma once

namespace lapwood {

/// Lapwood's own threads share the work out; threads inside BLAS would only fight with them.
void use_serial_blas();

}  // namespace lapwood
