#pragma once
#include <stddef.h>

void *memchr(const void *, int, size_t), *memset(void *, int, size_t);
void *memcpy(void *, const void *, size_t), *memmove(void *, const void *, size_t);
int memcmp(const void *, const void *, size_t), strcmp(const char *, const char *);
char *strchr(const char *, int);
size_t strlen(const char *);
