#ifndef CENSORFIT_EXPORT_H
#define CENSORFIT_EXPORT_H

/* Everything that is not marked with this stays inside the library. */
#ifndef _WIN32
#define CENSORFIT_API __attribute__((visibility("default")))
#elif defined(CENSORFIT_BUILDING)
#define CENSORFIT_API __declspec(dllexport)
#else
#define CENSORFIT_API __declspec(dllimport)
#endif

#endif
