#pragma once
#include <stddef.h>

_Noreturn void abort(void);
char *getenv(const char *);
void *malloc(size_t), *realloc(void *, size_t), free(void *);
