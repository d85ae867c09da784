#pragma once
#include <stddef.h>

#define BUFSIZ 1024
typedef struct opaque_file FILE;
int snprintf(char *, size_t, const char *, ...);
