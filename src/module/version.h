#ifndef CULL_VERSION_H
#define CULL_VERSION_H

/* cull._VERSION. The Makefile reads it from here, and a spec holds the rockspec to it. */
#define CULL_VERSION "1.1.0"

/* Goes up whenever the Lua files need something else of the core. native.lua checks it. */
#define CULL_INTERFACE 2

#endif
