# `make release [TAG=v1.2.3]`: what a release offers for download, in build/release.

.PHONY: release source-rock

ROCK := cull-$(VERSION)-1

# A source rock is a zip of a rockspec and the archive that it names, so it needs no address.
source-rock:
	@.ci/packages zip
	@rm -rf build/rock && mkdir -p build/rock/cull-$(VERSION)
	@cp -R docs lua src LICENSE build/rock/cull-$(VERSION)
	@sed 's|git+file://\.|file://cull-$(VERSION).tar.gz|' rockspec/$(ROCK).rockspec >build/rock/$(ROCK).rockspec
	@cd build/rock && tar -czf cull-$(VERSION).tar.gz cull-$(VERSION) && \
	  zip -q $(ROCK).src.rock $(ROCK).rockspec cull-$(VERSION).tar.gz

release:
	@[ -z "$(TAG)" ] || [ "$(TAG)" = v$(VERSION) ] || { echo "The tag is $(TAG), but the version is $(VERSION)"; exit 1; }
	@$(MAKE) -s dist source-rock
	@rm -rf build/release && mkdir build/release
	@cp build/dist/cull-$(VERSION).zip build/dist/cull-web.js build/rock/$(ROCK).src.rock build/release
	@echo "The files are in build/release"
