# Android on ARM64, without the NDK. 21 is the first API level that has ARM64.

ANDROID_CC := clang --target=aarch64-linux-android21
$(eval $(call variant,android,$(ANDROID_CC) -fPIC $(OWN_LIBC) $$(CROSS_FLAGS)))
$(call objects,android): | build/cglm

# Android finds a library's imports only in those that it names. An empty one is enough for the linker to name it.
# Lua is in liblove.so, or since LÖVE 12 in a library that liblove.so needs.
ANDROID_NEEDS := $(addprefix build/android/needed/,liblove.so libm.so libc.so)
$(ANDROID_NEEDS):
	@mkdir -p $(@D)
	@$(ANDROID_CC) -c -x c /dev/null -o $@.o && $(LLVM)/ld.lld -shared -soname $(@F) $@.o -o $@

# Newer devices have 16 KB pages. LuaJIT finds its way out of an error by the frame header, and panics without one.
ANDROID_BINARY := build/bin/cull-android-arm64.so
$(ANDROID_BINARY): $(call objects,android) $(ANDROID_NEEDS)
	@mkdir -p $(@D)
	@$(LLVM)/ld.lld -shared -soname libcull.so -z max-page-size=16384 --eh-frame-hdr -z now --hash-style=both \
	  --strip-all $^ -o $@
