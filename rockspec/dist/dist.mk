# `make dist`: the folder that a game copies, with a binary for each system, and cull-web.js. Two builds give the
# same bytes.

.PHONY: dist windows

VERSION := $(shell sed -n 's/.*CULL_VERSION "\(.*\)"/\1/p' src/module/version.h)
DIST_PACKAGES := gcc libc6-dev pkg-config libluajit-5.1-dev liblua5.4-dev libcglm-dev zip clang lld llvm \
  gcc-aarch64-linux-gnu libc6-dev-arm64-cross gcc-mingw-w64-x86-64-win32
# A cross-compiler must see cglm, and none of the other headers beside it.
CROSS_FLAGS = -O2 -isystem build/cglm $(INCLUDE_5.1)
CGLM_DIR ?= /usr/include/cglm
build/cglm:
	@mkdir -p $@ && ln -s $(CGLM_DIR) $@/cglm

# Linux. Only the binding depends on which Lua it is for.
$(eval $(call variant,linux-x64,x86_64-linux-gnu-gcc -fPIC $$(CROSS_FLAGS)))
$(eval $(call variant,linux-x64-lua5.4,x86_64-linux-gnu-gcc -fPIC -O2 $$(INCLUDE_5.4)))
$(eval $(call variant,linux-arm64,aarch64-linux-gnu-gcc -fPIC $$(CROSS_FLAGS)))

build/bin/cull-linux-x64.so: $(call objects,linux-x64)
build/bin/cull-linux-x64-lua5.4.so: $(call core_objects,linux-x64) \
  $(filter-out $(call core_objects,linux-x64-lua5.4),$(call objects,linux-x64-lua5.4))
build/bin/cull-linux-arm64.so: $(call objects,linux-arm64)
build/bin/cull-linux-%.so:
	@mkdir -p $(@D)
	@$(if $(filter arm64,$*),aarch64,x86_64)-linux-gnu-gcc -shared -s $^ -o $@ -lm

# Windows. LÖVE's lua51.dll is not needed here: the import library is made from the names that are used.
MINGW ?= x86_64-w64-mingw32
WINDOWS_CC = $(MINGW)-gcc $(CROSS_FLAGS) -DLUA_BUILD_AS_DLL -DCULL_UNALIGNED_SPILLS -Wa,-muse-unaligned-vector-move
$(eval $(call variant,windows,$$(WINDOWS_CC)))

build/windows/liblua51.a: $(call objects,windows)
	@{ echo EXPORTS; $(MINGW)-nm -u $^ | sed -n 's/.*__imp_\(lua.*\)/\1/p' | LC_ALL=C sort -u; } >build/windows/lua51.def
	@$(MINGW)-dlltool --deterministic-libraries --temp-prefix build/windows/import -d build/windows/lua51.def \
	  -D lua51.dll -l $@

build/windows/cull/core.dll build/bin/cull-windows-x64.dll: $(call objects,windows) build/windows/liblua51.a
	@mkdir -p $(@D)
	@$(MINGW)-gcc -shared -static -s -Wl,--no-insert-timestamp $^ -o $@

windows:
	@command -v $(MINGW)-gcc >/dev/null || .ci/packages gcc-mingw-w64-x86-64-win32
	@$(call build,build/windows/cull/core.dll)
	@echo "built build/windows/cull/core.dll"

# macOS, without Apple's SDK. Lua's functions are found in the host when the binary is loaded.
OWN_LIBC := -nostdlibinc -isystem rockspec/dist/libc -Werror=implicit-function-declaration
OLDEST_MACOS_x86_64 := 10.11
OLDEST_MACOS_arm64 := 11.0
$(foreach arch,x86_64 arm64,$(eval $(call variant,macos-$(arch),\
  clang --target=$(arch)-apple-macos$(OLDEST_MACOS_$(arch)) $(OWN_LIBC) $$(CROSS_FLAGS))))
LLVM = $(shell llvm-config --bindir)

build/macos-x86_64/bundle: $(call objects,macos-x86_64)
build/macos-arm64/bundle: $(call objects,macos-arm64)
# For a rule whose stem is the architecture. One thread, since the UUID depends on how many hash the file.
MACOS_LINK = $(LLVM)/ld64.lld -bundle -arch $* -platform_version macos $(OLDEST_MACOS_$*) 11.0 \
  -undefined dynamic_lookup -adhoc_codesign -dead_strip --threads=1
build/macos-%/bundle: rockspec/dist/libSystem.tbd
	@$(MACOS_LINK) $^ -o $@

build/bin/cull-macos.so: build/macos-x86_64/bundle build/macos-arm64/bundle
	@mkdir -p $(@D)
	@$(LLVM)/llvm-lipo -create $^ -output $@

$(foreach name,linux-x64 linux-arm64 windows macos-x86_64 macos-arm64,$(call objects,$(name))): | build/cglm

include rockspec/dist/android.mk

BINARIES := $(addprefix build/bin/cull-,linux-x64.so linux-x64-lua5.4.so linux-arm64.so windows-x64.dll macos.so) \
  $(ANDROID_BINARY)

dist: | $(filter setup,$(MAKECMDGOALS))
	@.ci/packages $(DIST_PACKAGES) $(WEB_PACKAGES)
	@$(call build,$(BINARIES) $(WEB_FILE))
	@rm -rf build/dist && mkdir -p build/dist/cull/bin
	@cp -R lua/cull/. LICENSE build/dist/cull && cp $(BINARIES) build/dist/cull/bin
	@cp /usr/share/doc/libcglm-dev/copyright build/dist/cull/bin/LICENSE-cglm
	@cd build/dist && export TZ=UTC && chmod -R a=rX,u+w cull && find cull -exec touch -t 202001010000 {} + && \
	  find cull -type f | LC_ALL=C sort | zip -qX -@ cull-$(VERSION).zip
	@cp $(WEB_FILE) build/dist
	@echo "Copy build/dist/cull into a game. The same is in build/dist/cull-$(VERSION).zip"
	@echo "A love.js export also needs build/dist/cull-web.js"
