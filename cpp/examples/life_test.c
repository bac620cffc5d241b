/* Fits a Weibull distribution to a progressively censored life test (Nelson 1982). */
#include <censorfit/censorfit.h>
#include <math.h>
#include <stdio.h>

int main(void) {
  const double minutes[] = {0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.50, 7.35};
  const int64_t removed[] = {0, 0, 3, 0, 3, 0, 0, 5};

  censorfit_estimator* estimator = NULL;
  if (censorfit_prepare_progressive("weibull", "mle", NULL, removed, 8, &estimator) !=
      CENSORFIT_OK) {
    puts(censorfit_last_error());
    return 1;
  }
  double fit[3]; /* shape, loc, scale */
  const int status = censorfit_estimate(estimator, minutes, 8, fit);
  censorfit_release(estimator);

  printf("status %d, shape %f, scale %f\n", status, fit[0], fit[2]);
  return !(status == CENSORFIT_OK && fabs(fit[0] - 0.974323) < 1e-6 &&
           fabs(fit[2] - 9.225424) < 1e-6);
}
