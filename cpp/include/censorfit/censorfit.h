/* The C interface. No function throws or aborts; each returns a status. */
#ifndef CENSORFIT_CENSORFIT_H
#define CENSORFIT_CENSORFIT_H

#include <stddef.h>
#include <stdint.h>

#include "censorfit/export.h"

#ifdef __cplusplus
extern "C" {
#endif

/* From 0 to CENSORFIT_LOCAL_MAXIMUM there is an estimate. A negative status is an error in the
   call, which censorfit_last_error describes. */
enum censorfit_status {
  CENSORFIT_OK = 0,
  CENSORFIT_OUTSIDE_SUPPORT = 1,
  CENSORFIT_LOCAL_MAXIMUM = 2,
  CENSORFIT_NO_ROOT = 3,
  CENSORFIT_NO_MAXIMUM = 4,
  CENSORFIT_DEGENERATE = 5,
  CENSORFIT_INVALID_DATA = 6,
  CENSORFIT_NUMERICAL_FAILURE = 7,
  CENSORFIT_BAD_ARGUMENT = -1,
  CENSORFIT_OUT_OF_MEMORY = -2
};

/* A prepared estimator. Any number of threads may use one at once. */
typedef struct censorfit_estimator censorfit_estimator;

/* `known` holds shape, loc and scale, with NAN for each that is estimated or does not exist; a null
   pointer means three NANs. `ranks` are the `count` observed ranks among `n` units. */
CENSORFIT_API int censorfit_prepare_multiply(const char* family, const char* method,
                                             const double* known, const int64_t* ranks,
                                             size_t count, int64_t n, censorfit_estimator** out);

/* Likewise, with the number of units withdrawn at each of `count` failures. */
CENSORFIT_API int censorfit_prepare_progressive(const char* family, const char* method,
                                                const double* known, const int64_t* removed,
                                                size_t count, censorfit_estimator** out);

/* Fits `count` values and writes shape, loc and scale to out[0..2]; NAN if there is no estimate. */
CENSORFIT_API int censorfit_estimate(const censorfit_estimator* estimator, const double* x,
                                     size_t count, double* out);

/* Accepts a null pointer. */
CENSORFIT_API void censorfit_release(censorfit_estimator* estimator);

/* The message for the last negative status on this thread. */
CENSORFIT_API const char* censorfit_last_error(void);

#ifdef __cplusplus
}
#endif

#endif
