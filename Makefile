# `make setup demo` and `make setup test` do everything on a fresh Debian or Ubuntu machine.

CFLAGS ?= -O2
PREFIX ?= /usr/local
LUA_VERSION ?= 5.4
JOBS ?= $(shell getconf _NPROCESSORS_ONLN 2>/dev/null || echo 2)

SOURCES := $(sort $(wildcard src/*/*.c))
LUA_FACING := $(addprefix src/,module/% types/% methods/% arguments/% binding/%)
CORE := $(filter-out $(LUA_FACING),$(SOURCES))
HEADERS := $(wildcard src/*/*.h)
LUA_FILES := $(wildcard lua/cull/*.lua lua/cull/*/*.lua)

# Recursive, so that they are looked up after `setup` has run.
INCLUDE_5.4 ?= $(shell pkg-config --cflags lua5.4 2>/dev/null || echo -I/usr/include/lua5.4)
INCLUDE_5.1 ?= $(shell pkg-config --cflags luajit 2>/dev/null || echo -I/usr/include/luajit-2.1)
LUA_5.4 ?= lua5.4
LUA_5.1 ?= luajit
SHARED := $(if $(filter Darwin,$(shell uname -s)),-bundle -undefined dynamic_lookup,-shared)

# $(call lua,VERSION[,BUILD]) runs that interpreter on the checkout's module.
paths = LUA_PATH='lua/?.lua;lua/?/init.lua;./?.lua;;' LUA_CPATH='build/$(1)/?.so;;' \
  LUA_PATH_5_4='lua/?.lua;lua/?/init.lua;./?.lua;;' LUA_CPATH_5_4='build/$(1)/?.so;;'
lua = $(call paths,$(or $(2),$(1))) $(LUA_$(1))

# $(call variant,NAME,COMPILER AND FLAGS) gives rules for the objects in build/NAME.
# What lies below the binding is the same for every Lua, so CORE_FROM_NAME may name a variant that has it already.
core_objects = $(CORE:src/%.c=build/$(or $(CORE_FROM_$(1)),$(1))/objects/%.o)
objects = $(patsubst src/%.c,build/$(1)/objects/%.o,$(filter $(LUA_FACING),$(SOURCES))) $(call core_objects,$(1))
define variant
build/$(1)/objects/%.o: src/%.c
	@mkdir -p $$(@D)
	@$(2) -std=c11 -MMD -MP -c $$< -o $$@
-include $(wildcard build/$(1)/objects/*/*.d)
build/$(1)/fakes.so: spec/native/fakes.c $(HEADERS)
	@mkdir -p $$(@D)
	@$(2) -std=c11 $(SHARED) $$< -o $$@
build/$(1)/cull/core.so: $(call objects,$(1)) | build/$(1)/fakes.so
	@mkdir -p $$(@D)
	@echo "built $$@"
	@$(2) $(SHARED) $$^ -o $$@ $(LDFLAGS) -lm
endef
CORE_FROM_5.1 := 5.4
$(eval $(call variant,5.4,$(CC) $(CPPFLAGS) $(CFLAGS) -fPIC $$(INCLUDE_5.4)))
$(eval $(call variant,5.1,$(CC) $(CPPFLAGS) $(CFLAGS) -fPIC $$(INCLUDE_5.1)))

# $(call build,FILES) makes them on every core, after any goals that came first.
build = $(MAKE) -s -j$(JOBS) $(1)

MODULES := build/5.4/cull/core.so build/5.1/cull/core.so
BASE_PACKAGES := gcc libc6-dev pkg-config lua5.4 luajit liblua5.4-dev libluajit-5.1-dev \
  liblua5.1-0-dev libcglm-dev lua-busted lua-check luarocks

.DEFAULT_GOAL := all
.PHONY: all setup test demo lab love love-2d love-town love-sight love-files install static clean

all:
	@$(call build,$(MODULES))

setup:
	@.ci/packages $(BASE_PACKAGES)

# Under `make -j setup test`, the packages must still come first.
all demo lab love love-2d love-town love-sight love-files: | $(filter setup,$(MAKECMDGOALS))

test: all
	@ONE_KERNEL=5.4 spec/run 5.4=$(LUA_5.4) 5.1=$(LUA_5.1)

# Exported, so that a path with spaces or quotes arrives whole.
export SCENE

demo:
	@$(call build,build/$(LUA_VERSION)/cull/core.so)
	@case "$$SCENE" in \
	  *.[oO][bB][jJ]) $(call lua,$(LUA_VERSION)) examples/occlusion_demo.lua "$$SCENE" build/view.bmp ;; \
	  *) $(call lua,$(LUA_VERSION)) examples/demo.lua "$$SCENE" ;; \
	esac

lab:
	@$(call build,build/$(LUA_VERSION)/cull/core.so)
	@$(call lua,$(LUA_VERSION)) examples/lab.lua build/lab.svg "$$SCENE"

EXAMPLE_love := love3d
EXAMPLE_love-2d := love2d
EXAMPLE_love-town := town
EXAMPLE_love-sight := sight
love love-2d love-town love-sight:
	@command -v love >/dev/null || .ci/packages love
	@$(call build,build/5.1/cull/core.so)
	@$(call paths,5.1) love examples/$(EXAMPLE_$@)

# The folder for this machine alone, with no cross-compilers. It has the Windows DLL too, after `make windows`.
GAME ?= build/love
love-files:
	@$(call build,build/5.1/cull/core.so)
	@mkdir -p "$(GAME)/cull"
	@cp -R lua/cull/. LICENSE build/5.1/cull/core.so $(wildcard build/windows/cull/core.dll) "$(GAME)/cull"
	@echo "The files are in $(GAME)/cull"

install:
	@$(call build,build/$(LUA_VERSION)/cull/core.so)
	mkdir -p "$(DESTDIR)$(PREFIX)/lib/lua/$(LUA_VERSION)/cull" "$(DESTDIR)$(PREFIX)/share/lua/$(LUA_VERSION)"
	rm -f "$(DESTDIR)$(PREFIX)/lib/lua/$(LUA_VERSION)/cull/core.so"
	cp build/$(LUA_VERSION)/cull/core.so "$(DESTDIR)$(PREFIX)/lib/lua/$(LUA_VERSION)/cull"
	cp -R lua/cull "$(DESTDIR)$(PREFIX)/share/lua/$(LUA_VERSION)"

clean:
	rm -rf build

static:
	@$(call build,$(call objects,5.4))
	@$(CC) $(INCLUDE_5.4) examples/static/engine.c $(call objects,5.4) -o build/engine \
	  $(shell pkg-config --libs lua5.4) -lm
	@build/engine

include rockspec/dist/web.mk rockspec/dist/dist.mk rockspec/dist/release.mk spec/checks.mk bench/bench.mk
