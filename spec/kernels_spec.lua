local cull = require "cull"
local check = require "spec.support.check"

describe("the kernels", function()
  it("are listed best first, each once, down to scalar", function()
    local listed, expected = check.set_of(cull.kernels()), {}
    for _, name in ipairs { "avx512", "avx2", "sse2", "neon" } do
      expected[#expected + 1] = listed[name] and name or nil
    end
    expected[#expected + 1] = "scalar"
    assert.same(expected, cull.kernels())
  end)

  it("are chosen by CULL_KERNEL, or else the best is", function()
    local forced = os.getenv("CULL_KERNEL") or ""
    assert.equal(forced ~= "" and forced or cull.kernels()[1], cull.kernel())
  end)
end)
