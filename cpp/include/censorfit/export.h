#ifndef CENSORFIT_EXPORT_H
#define CENSORFIT_EXPORT_H

/* Everything that is not marked with this stays inside the library. */
#define CENSORFIT_API __attribute__((visibility("default")))

#endif
