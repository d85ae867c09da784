# `make bench [SCENE=file] [MAX_ITEMS=100000] [SECTIONS="trees moving"] [QUICK=1]`

SECTIONS ?= frame wandering frame2d trees options items sync small models sprites occlusion rays sight stages \
  lists tables single scaling building moving ageing histories stalls
BY_INTERPRETER := frame wandering frame2d sync
export MAX_ITEMS QUICK

# The module under test is the one that LuaRocks builds.
build/bench/%/rock: $(SOURCES) $(HEADERS) $(LUA_FILES)
	@spec/install_rock $* build/bench/$*
	@touch $@

PEER = $(CXX) -std=c++17 -O3 -march=native -DNDEBUG -fPIC -shared $(INCLUDE_$*) $(filter %.cpp,$^) -o $@ \
  $(shell pkg-config --cflags bullet)
build/bench/%/peers.so: $(filter-out %/cgal.cpp,$(wildcard bench/peers/*))
	@mkdir -p $(@D)
	@$(PEER) -lBulletCollision -lLinearMath -lembree3

build/bench/%/cgal.so: bench/peers/cgal.cpp bench/peers/peers.hpp
	@mkdir -p $(@D)
	@$(PEER) -frounding-math -lgmp -lmpfr
WITH_CGAL = $(filter sight,$(SECTIONS))

bench_lua = LUA_PATH='build/bench/$(1)/share/lua/$(1)/?.lua;build/bench/$(1)/share/lua/$(1)/?/init.lua;./?.lua' \
  LUA_CPATH='build/bench/$(1)/lib/lua/$(1)/?.so;build/bench/$(1)/?.so' $(LUA_$(1))

.PHONY: bench
bench:
	@.ci/packages $(BASE_PACKAGES) g++ libbullet-dev libembree-dev $(if $(WITH_CGAL),libcgal-dev)
	@$(call build,$(foreach version,5.1 5.4,build/bench/$(version)/rock build/bench/$(version)/peers.so) \
	  $(if $(WITH_CGAL),build/bench/5.1/cgal.so))
	@$(call bench_lua,5.1) bench/main.lua $(SECTIONS)
	@$(call bench_lua,5.4) bench/main.lua $(filter $(BY_INTERPRETER) options items small models sprites tables single \
	  moving,$(SECTIONS))
	@$(call bench_lua,5.1) -joff bench/main.lua $(filter $(BY_INTERPRETER),$(SECTIONS))
	@[ "$$($(call bench_lua,5.1) -e 'print(require("cull").kernel())')" != avx512 ] || \
	  CULL_KERNEL=avx2 $(call bench_lua,5.1) bench/main.lua $(filter frame options small occlusion stages,$(SECTIONS))
	@for kernel in $(if $(filter lists,$(SECTIONS)),$$($(call bench_lua,5.1) \
	    -e 'print(table.concat(require("cull").kernels(), " ", 2))')); do \
	  SCENE="$${SCENE:-uniform}" CULL_KERNEL=$$kernel $(call bench_lua,5.1) bench/main.lua lists || exit 1; \
	done
