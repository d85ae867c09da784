# cull-web.js, `make web [GAME=folder] [THREADED=1]`, and their checks.

WEB := rockspec/dist/web
WEB_PACKAGES := clang lld emscripten libcglm-dev zip
WEB_FILE := build/wasm/cull-web.js
EMSCRIPTEN ?= /usr/share/emscripten
WEB_SYSROOT := $(EMSCRIPTEN)/cache/sysroot
WEB_LUA := build/wasm/lua
# Emscripten's headers turn SSE2 into WebAssembly's vectors.
WEB_FLAGS := --target=wasm32-unknown-emscripten --sysroot=$(WEB_SYSROOT) -isystem $(WEB_SYSROOT)/include/compat \
  -isystem build/cglm -isystem $(WEB_LUA)/src -I$(WEB) -DLUA_USER_H=\"host.h\" -D__SSE__ -D__SSE2__ \
  -O2 -fPIC -fvisibility=hidden -msimd128 -mmutable-globals -mnontrapping-fptoint -msign-ext
$(eval $(call variant,wasm,clang $(WEB_FLAGS)))

WEB_LUA_OBJECTS := $(patsubst %,build/wasm/l%.o,api auxlib debug do func gc mem object opcodes state string table tm \
  vm zio)
WEB_OBJECTS := $(call objects,wasm) $(WEB_LUA_OBJECTS) build/wasm/host.o
$(WEB_OBJECTS): $(WEB)/host.h $(WEB_LUA)/COPYRIGHT | build/cglm

$(WEB_LUA)/COPYRIGHT: $(WEB)/fetch_lua
	@$< $(@D)

$(WEB_LUA_OBJECTS): build/wasm/%.o:
	@clang $(WEB_FLAGS) -w -c $(WEB_LUA)/src/$*.c -o $@

build/wasm/host.o: $(WEB)/host.c
	@clang $(WEB_FLAGS) -std=c11 -c $< -o $@

# Relocatable, since its place in love.js's memory is known only in the browser. The limit is love.js's.
WEB_LINK := wasm-ld -pie --experimental-pic --no-entry --import-memory --import-undefined --max-memory=2147483648 \
  --strip-all --compress-relocations
WEB_LIBC := $(addprefix $(WEB_SYSROOT)/lib/wasm32-emscripten/pic/,libc.a libcompiler_rt.a)
build/wasm/cull-web.wasm: $(WEB_OBJECTS)
	@$(WEB_LINK) $^ $(WEB_LIBC) -o $@

build/wasm/%.js: build/wasm/%.wasm $(WEB)/bundle $(wildcard $(WEB)/*.js) LICENSE
	@$(WEB)/bundle $< $(WEB_LUA) $(EMSCRIPTEN) >$@.part && mv $@.part $@

# build/npm/FOLDER gets the packages that FOLDER pins.
build/npm/%/installed: %/package.json %/package-lock.json
	@command -v npm >/dev/null || .ci/packages npm
	@mkdir -p $(@D) && cp $^ $(@D)
	@cd $(@D) && npm ci --loglevel=error --ignore-scripts --no-audit --no-fund --no-update-notifier >/dev/null
	@touch $@

export LOVE_JS := build/npm/$(WEB)/node_modules/.bin/love.js

.PHONY: web-tools web web-checkers test-web bench-web lint-web
web-tools: | $(filter setup dist,$(MAKECMDGOALS))
	@.ci/packages $(WEB_PACKAGES)
	@$(MAKE) -s build/npm/$(WEB)/installed
	@$(call build,$(WEB_FILE))

# GAME's default is for love-files. Exported, so that a path with spaces or quotes arrives whole.
web: export WEB_GAME = $(if $(filter file,$(origin GAME)),examples/sight,$(GAME))
web: web-tools
	@$(WEB)/export "$$WEB_GAME" build/web $(WEB_FILE) $(LOVE_JS) $(if $(filter 1,$(THREADED)),,--compatibility)
	@echo "The page is in build/web. docs/web.md says how to serve it."

web-checkers: web-tools
	@.ci/packages chromium lua-luassert unzip
	@$(MAKE) -s build/npm/spec/web/installed

# The same objects, with the specs' own C module beside them.
build/wasm/with-fakes.wasm: spec/web/with_fakes.c spec/native/fakes.c $(WEB_OBJECTS)
	@clang $(WEB_FLAGS) -std=c11 -c spec/web/with_fakes.c -o build/wasm/with_fakes.o
	@clang $(WEB_FLAGS) -std=c11 -c spec/native/fakes.c -o build/wasm/fakes.o
	@$(WEB_LINK) --wrap=luaopen_cull_core build/wasm/with_fakes.o build/wasm/fakes.o $(WEB_OBJECTS) $(WEB_LIBC) -o $@

WEB_MODULES := build/npm/spec/web/node_modules

test-web: web-checkers
	@$(MAKE) -s build/wasm/with-fakes.js
	@NODE_PATH=$(WEB_MODULES) node spec/web/run.js

bench-web: web-checkers
	@NODE_PATH=$(WEB_MODULES) node bench/web/run.js

WEB_C := $(WEB)/host.c spec/web/with_fakes.c
lint-web: | build/cglm
	@.ci/packages $(WEB_PACKAGES) clang-format clang-tidy shellcheck
	@$(MAKE) -s $(WEB_LUA)/COPYRIGHT build/npm/spec/web/installed
	@clang-format --dry-run --Werror $(WEB_C) $(WEB)/host.h
	@clang $(WEB_FLAGS) -std=c11 $(WARNINGS) -fsyntax-only $(WEB_C) $(SOURCES)
	@clang-tidy --quiet --header-filter=$(WEB) $(WEB_C) -- $(WEB_FLAGS) -std=c11 2>/dev/null
	@shellcheck $(addprefix $(WEB)/,bundle export fetch_lua)
	@NODE_PATH=$(WEB_MODULES) $(WEB_MODULES)/.bin/eslint --config spec/web/eslint.config.js --max-warnings 0 \
	  $(WEB) spec/web bench/web
	@echo "ok - the linters and the compiler's warnings, for the web"
