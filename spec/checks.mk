# The checks beyond `make test`. `.ci/run` installs what they need, and runs them all.

.PHONY: lint test-examples test-love test-sanitizers test-out-of-memory test-limits test-emulated \
  test-windows test-packaging fuzz

C_FILES := $(SOURCES) $(wildcard spec/native/*.c examples/static/*.c)
WARNINGS := -Wall -Wextra -Wconversion -Werror
CORE := $(filter-out src/binding/%,$(SOURCES))
core_objects = $(CORE:src/%.c=build/$(1)/objects/%.o)

lint: build/cglm
	@luacheck -q --no-color .
	@clang-format --dry-run --Werror $(C_FILES) $(HEADERS) bench/peers/*
	@for compiler in gcc clang; do for include in "$(INCLUDE_5.4)" "$(INCLUDE_5.1)"; do \
	  printf '%s\n' $(SOURCES) | xargs -P $(JOBS) -n 1 $$compiler -std=c11 -O2 $(WARNINGS) $$include \
	    -S -o /dev/null || exit 1; \
	done; done
	@aarch64-linux-gnu-gcc -std=c11 $(WARNINGS) -isystem build/cglm -fsyntax-only $(CORE)
	@printf '%s\n' $(C_FILES) | xargs -P $(JOBS) -I {} clang-tidy --quiet {} -- -std=c11 $(INCLUDE_5.4) 2>/dev/null
	@printf '%s\n' bench/peers/*.cpp | xargs -P $(JOBS) -I {} clang-tidy --quiet {} -- -std=c++17 $(INCLUDE_5.4) \
	  -isystem /usr/include/bullet 2>/dev/null
	@shellcheck -x .ci/* spec/run spec/install_rock spec/packaging spec/love/run
	@echo "ok - the linters and the compilers' warnings"

test-examples: all
	@$(MAKE) -s demo lab >/dev/null
	@printf 'v 0 0 0\nv 9 0 0\nv 0 9 0\nf 1 2 3\n' >build/wall.obj && $(MAKE) -s demo SCENE=build/wall.obj | grep -q kept
	@$(call lua,5.1) examples/own_strategy.lua | grep -q "coarse patches"
	@$(MAKE) -s bench SCENE=clustered MAX_ITEMS=10000 QUICK=1 >/dev/null
	@echo "ok - the demo, the lab, the strategy example and the benchmark run"

test-love: all
	@spec/love/run

test-packaging: all
	@spec/packaging

SANITIZE := gcc -O1 -g -fPIC -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
$(eval $(call variant,sanitized-5.4,$(SANITIZE) $$(INCLUDE_5.4)))
$(eval $(call variant,sanitized-5.1,$(SANITIZE) $$(INCLUDE_5.1)))
SANITIZED := build/sanitized-5.4/cull/core.so build/sanitized-5.1/cull/core.so
PRELOAD = env LD_PRELOAD=$(shell gcc -print-file-name=libasan.so) ASAN_OPTIONS=detect_leaks=1

test-sanitizers:
	@$(call build,$(SANITIZED))
	@WRAPPER="$(PRELOAD)" spec/run sanitized-5.4=$(LUA_5.4) sanitized-5.1=$(LUA_5.1)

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

ARM_CC := aarch64-linux-gnu-gcc -O2 -Ibuild/cglm
$(eval $(call variant,arm,$(ARM_CC)))
$(call objects,arm): | build/cglm

build/arm/core_check: spec/native/core_check.c $(call core_objects,arm)
	@$(ARM_CC) -static $^ -o $@ -lm

build/5.4/core_check: spec/native/core_check.c $(call core_objects,5.4)
	@$(CC) $(CFLAGS) $^ -o $@ -lm

test-emulated:
	@$(call build,build/arm/core_check build/5.4/core_check)
	@qemu-aarch64 build/arm/core_check neon
	@qemu-x86_64 -cpu Nehalem build/5.4/core_check sse2

build/windows/core_check.exe: spec/native/core_check.c $(call core_objects,windows)
	@$(WINDOWS_CC) -static $^ -o $@

# Runs the core too, where wine is installed. Its prefix links to /, so it stays out of the checkout,
# where luacheck would follow the link.
test-windows: windows
	@test "$$($(MINGW)-objdump -p build/windows/cull/core.dll | sed -n 's/.*DLL Name: //p' | LC_ALL=C sort | xargs)" \
	  = "KERNEL32.dll lua51.dll msvcrt.dll"
	@! $(MINGW)-objdump -d build/windows/cull/core.dll | grep -E 'vmov(ap[sd]|dqa[0-9]*) .*[yz]mm.*\(|vmov(ap[sd]|dqa[0-9]*) .*\(.*[yz]mm'
	@echo "ok - the DLL needs only Windows and lua51.dll, and has no aligned AVX moves"
	@$(call build,build/windows/core_check.exe)
	@command -v wine >/dev/null || exit 0; prefix=$$(mktemp -d) && trap 'rm -rf "$$prefix"' EXIT && \
	  WINEDEBUG=-all WINEPREFIX="$$prefix" sh -c \
	  'wine build/windows/core_check.exe; status=$$?; wineserver -w; exit $$status'
