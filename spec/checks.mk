# The checks beyond `make test`. `make check-packages` installs what they need, and `.ci/run` runs them all.

.PHONY: lint test-examples test-love test-sanitizers test-out-of-memory test-limits test-emulated \
  test-packaging test-dist test-other-systems test-older-luas test-host-flags fuzz coverage kit check-packages

check-packages:
	@.ci/packages $(DIST_PACKAGES) $(WEB_PACKAGES) clang-format clang-tidy shellcheck g++ libbullet-dev libembree-dev \
	  libcgal-dev git unzip love xvfb xauth libgl1-mesa-dri qemu-user gcc-i686-linux-gnu libc6-dev-i386-cross wine wine64 \
	  xz-utils lua5.1 lua5.3 liblua5.3-dev lua-luassert chromium
	@command -v npm >/dev/null || .ci/packages npm

C_FILES := $(SOURCES) $(wildcard spec/native/*.c examples/static/*.c)
BINDING := $(filter $(LUA_FACING),$(SOURCES))
WARNINGS := -Wall -Wextra -Wconversion -Werror

lint: build/cglm
	@luacheck -q --no-color .
	@clang-format --dry-run --Werror $(C_FILES) $(HEADERS) bench/peers/*
	@printf '%s\n' $(SOURCES) | xargs -P $(JOBS) -n 1 gcc -std=c11 -O2 $(WARNINGS) $(INCLUDE_5.4) -S -o /dev/null
	@printf '%s\n' $(BINDING) | xargs -P $(JOBS) -n 1 gcc -std=c11 -O2 $(WARNINGS) $(INCLUDE_5.1) -S -o /dev/null
	@clang -std=c11 $(WARNINGS) $(INCLUDE_5.4) -fsyntax-only $(SOURCES)
	@clang -std=c11 $(WARNINGS) $(INCLUDE_5.1) -fsyntax-only $(BINDING)
	@aarch64-linux-gnu-gcc -std=c11 $(WARNINGS) -isystem build/cglm -fsyntax-only $(CORE)
	@printf '%s\n' $(C_FILES) | xargs -P $(JOBS) -I {} clang-tidy --quiet {} -- -std=c11 $(INCLUDE_5.4) 2>/dev/null
	@printf '%s\n' bench/peers/*.cpp | xargs -P $(JOBS) -I {} clang-tidy --quiet {} -- -std=c++17 $(INCLUDE_5.4) \
	  -isystem /usr/include/bullet 2>/dev/null
	@shellcheck -x .ci/* spec/run spec/install_rock spec/packaging spec/refused_flags spec/love/run \
	  spec/dist/binaries spec/dist/fetch_luajits spec/dist/games spec/dist/other_systems spec/dist/run_kit
	@echo "ok - the linters and the compilers' warnings"

test-examples: all
	@$(MAKE) -s demo lab >/dev/null
	@printf 'v 0 0 0\nv 9 0 0\nv 0 9 0\nf 1 2 3\n' >build/wall.obj && $(MAKE) -s demo SCENE=build/wall.obj | grep kept >/dev/null
	@$(call lua,5.1) examples/own_strategy.lua | grep -q "coarse patches"
	@$(MAKE) -s bench SCENE=clustered MAX_ITEMS=10000 QUICK=1 >/dev/null
	@echo "ok - the demo, the lab, the strategy example and the benchmark run"

test-love: all
	@spec/love/run

test-packaging: all source-rock
	@spec/packaging

SANITIZE := gcc -O1 -g -fPIC -DCULL_ASSERTIONS -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
CORE_FROM_sanitized-5.1 := sanitized-5.4
$(eval $(call variant,sanitized-5.4,$(SANITIZE) $$(INCLUDE_5.4)))
$(eval $(call variant,sanitized-5.1,$(SANITIZE) $$(INCLUDE_5.1)))
SANITIZED := build/sanitized-5.4/cull/core.so build/sanitized-5.1/cull/core.so
PRELOAD = env LD_PRELOAD=$(shell gcc -print-file-name=libasan.so) ASAN_OPTIONS=detect_leaks=1

test-sanitizers:
	@$(call build,$(SANITIZED))
	@WRAPPER="$(PRELOAD)" ONE_KERNEL=sanitized-5.4 spec/run sanitized-5.4=$(LUA_5.4) sanitized-5.1=$(LUA_5.1)

FUZZ_SECONDS ?= 60
fuzz:
	@$(call build,$(SANITIZED))
	@$(call paths,sanitized-5.4) $(PRELOAD) $(LUA_5.4) spec/fuzz.lua $(FUZZ_SECONDS) $(SEED) & first=$$!; \
	  $(call paths,sanitized-5.1) $(PRELOAD) $(LUA_5.1) spec/fuzz.lua $(FUZZ_SECONDS) $(SEED); second=$$?; \
	  wait $$first && exit $$second

build/sanitized-%/out_of_memory: spec/native/out_of_memory.c build/sanitized-%/cull/core.so
	@$(SANITIZE) $(INCLUDE_$*) $< $(call objects,sanitized-$*) -Wl,--wrap=malloc,--wrap=realloc,--wrap=free \
	  -o $@ $(shell pkg-config --libs $(if $(filter 5.4,$*),lua5.4,luajit)) -lm

test-out-of-memory:
	@$(call build,build/sanitized-5.4/out_of_memory build/sanitized-5.1/out_of_memory)
	@$(call paths,sanitized-5.4) build/sanitized-5.4/out_of_memory spec/native/out_of_memory.lua
	@$(call paths,sanitized-5.1) build/sanitized-5.1/out_of_memory spec/native/out_of_memory.lua

test-limits: all
	@ulimit -v 1500000 && ulimit -t 120 && $(call lua,5.4) spec/native/limits.lua

build/arm/core_check: spec/native/core_check.c $(call core_objects,linux-arm64)
	@mkdir -p $(@D)
	@aarch64-linux-gnu-gcc $(CROSS_FLAGS) -static $^ -o $@ -lm

build/5.4/core_check: spec/native/core_check.c $(call core_objects,5.4)
	@$(CC) $(CFLAGS) $^ -o $@ -lm

X86_CC := i686-linux-gnu-gcc -O2 -isystem build/cglm $(WARNINGS)
$(eval $(call variant,x86,$(X86_CC)))
$(call objects,x86): | build/cglm

build/x86/core_check: spec/native/core_check.c $(call core_objects,x86)
	@$(X86_CC) -static $^ -o $@ -lm

test-emulated:
	@$(call build,build/arm/core_check build/5.4/core_check build/x86/core_check)
	@qemu-i386 build/x86/core_check sse2
	@qemu-aarch64 build/arm/core_check neon
	@qemu-x86_64 -cpu Nehalem build/5.4/core_check sse2

test-dist: dist
	@spec/dist/binaries
	@spec/dist/games

build/windows/fakes.dll: spec/native/fakes.c $(HEADERS)
	@$(WINDOWS_CC) -shared -static $< build/luajit-windows/lua51.dll -o $@

build/macos-%/fakes: spec/native/fakes.c $(HEADERS) rockspec/dist/libSystem.tbd | build/cglm
	@clang --target=$*-apple-macos$(OLDEST_MACOS_$*) $(OWN_LIBC) $(CROSS_FLAGS) -std=c11 -c $< -o $@.o
	@$(MACOS_LINK) $@.o rockspec/dist/libSystem.tbd -o $@

# All that spec/dist/run_kit needs on another machine, but for a LuaJIT on macOS and Linux.
kit: dist
	@.ci/packages lua-luassert xz-utils
	@spec/dist/fetch_luajits
	@$(call build,build/linux-x64/fakes.so build/linux-arm64/fakes.so build/windows/fakes.dll \
	  build/macos-x86_64/fakes build/macos-arm64/fakes)
	@rm -rf build/kit && mkdir -p $(addprefix build/kit/,build assert fakes/linux-x64 fakes/linux-arm64 fakes/windows fakes/macos)
	@cp -R bench examples spec build/luajit-windows/* build/kit && cp -R build/dist build/kit/build
	@cp -RL /usr/share/lua/5.1/luassert /usr/share/lua/5.1/say build/kit/assert
	@for file in linux-x64/fakes.so linux-arm64/fakes.so windows/fakes.dll; do cp build/$$file build/kit/fakes/$$file; done
	@$(LLVM)/llvm-lipo -create build/macos-*/fakes -output build/kit/fakes/macos/fakes.so

test-other-systems: kit
	@spec/dist/other_systems

INCLUDE_5.3 ?= $(shell pkg-config --cflags lua5.3)
INCLUDE_PLAIN_5.1 ?= $(shell pkg-config --cflags lua5.1)
CORE_FROM_5.3 := 5.4
CORE_FROM_plain-5.1 := 5.4
$(eval $(call variant,5.3,$(CC) $(CFLAGS) -fPIC $$(INCLUDE_5.3)))
$(eval $(call variant,plain-5.1,$(CC) $(CFLAGS) -fPIC $$(INCLUDE_PLAIN_5.1)))

test-older-luas:
	@$(call build,build/5.3/cull/core.so build/plain-5.1/cull/core.so)
	@ONE_KERNEL="5.3 plain-5.1" spec/run 5.3=lua5.3 plain-5.1=lua5.1

# What an engine's own flags might be. clang's parts of -ffast-math are overridden, and gcc's are refused.
# Linking with them also flushes denormals to zero for the whole process, as some engines do.
HOST_FLAGS := -O3 -march=native -ffp-contract=fast -fPIC -DCGLM_FORCE_LEFT_HANDED -DCGLM_FORCE_DEPTH_ZERO_TO_ONE
$(eval $(call variant,host-gcc,gcc $(HOST_FLAGS) $(WARNINGS) -fno-math-errno -fno-trapping-math $$(INCLUDE_5.1)))
$(eval $(call variant,host-clang,clang $(HOST_FLAGS) $(WARNINGS) -funsafe-math-optimizations $$(INCLUDE_5.1)))
$(eval $(call variant,avx2,gcc -O2 -mavx2 $(WARNINGS) $$(INCLUDE_5.4)))
$(eval $(call variant,msvc,clang --target=x86_64-pc-windows-msvc $(OWN_LIBC) $(WARNINGS) $$(CROSS_FLAGS)))
$(call objects,msvc): | build/cglm

test-host-flags:
	@$(call build,build/host-gcc/cull/core.so build/host-clang/cull/core.so $(call objects,msvc) \
	  $(filter build/avx2/objects/kernel/%,$(call objects,avx2)))
	@spec/refused_flags
	@KERNEL_SPECS=1 ONE_KERNEL=host-clang spec/run host-gcc=$(LUA_5.1) host-clang=$(LUA_5.1)

# Lists the lines of src that no spec runs.
$(eval $(call variant,coverage,gcc -O0 -fPIC --coverage $$(INCLUDE_5.1)))
coverage:
	@command -v gcovr >/dev/null || .ci/packages gcovr
	@$(call build,build/coverage/cull/core.so)
	@find build/coverage -name '*.gcda' -delete
	@spec/run coverage=$(LUA_5.1)
	@gcovr --filter src/ build/coverage
