---@meta
-- Definitions for the Lua language server. Nothing here runs; docs/reference.md has the details.

---`{1, 2, 3}`, or anything with `.x`, `.y` and `.z`. As an argument, three numbers may stand for one.
---@alias cull.Vector number[]|{x: number, y: number, z: number}|userdata|ffi.cdata*
---16 numbers, four tables of four, or a LÖVE Transform.
---@alias cull.Matrix number[]|number[][]|table|userdata|ffi.cdata*
---A flat table of numbers, a string of packed float32, or a LÖVE Data of float32.
---@alias cull.Data number[]|string|userdata
---@alias cull.Points cull.Vector[]|number[]
---@alias cull.Format "gl"|"g3d"|"cpml"|"3dream"|"menori"|"lovr"|"defold"
---@alias cull.Layout "column"|"row"|cull.Format
---@alias cull.Verdict "outside"|"intersect"|"inside"
---@alias cull.Kernel "scalar"|"sse2"|"avx2"|"avx512"|"neon"
---@alias cull.Out table|cull.Buffer
---@alias cull.Query cull.Volume|cull.Volume[]|cull.Vector

---@class cull.Object
local Object = {}

---The constructor's name, such as "box" or "quadtree".
---@return string
function Object:type() end

---A shape, frustum or camera.
---@class cull.Volume: cull.Object
local Volume = {}

---Where the target lies. Touching is not "outside".
---@param target cull.Volume|cull.Vector
---@param strategy? cull.Strategy
---@return cull.Verdict
---@overload fun(self: cull.Volume, x: number, y: number, z: number, strategy?: cull.Strategy): cull.Verdict
function Volume:classify(target, strategy) end

---@param target cull.Volume|cull.Vector
---@param strategy? cull.Strategy
---@return boolean
---@overload fun(self: cull.Volume, x: number, y: number, z: number, strategy?: cull.Strategy): boolean
function Volume:intersects(target, strategy) end

---@param target cull.Volume|cull.Vector
---@param strategy? cull.Strategy
---@return boolean
---@overload fun(self: cull.Volume, x: number, y: number, z: number, strategy?: cull.Strategy): boolean
function Volume:contains(target, strategy) end

---@param out? cull.Box
---@return cull.Box
function Volume:bounding_box(out) end

---@param out? cull.Sphere
---@return cull.Sphere
function Volume:bounding_sphere(out) end

---@generic T: cull.Volume
---@param self T
---@return T
function Volume:clone() end

---Changes it in place, from its constructor's arguments.
---@generic T: cull.Volume
---@param self T
---@param ... any
---@return T self
function Volume:set(...) end

---A volume of the same type that encloses this one under an affine matrix.
---@generic T: cull.Volume
---@param self T
---@param matrix cull.Matrix
---@param layout? cull.Layout
---@param out? T
---@return T
function Volume:transformed(matrix, layout, out) end

---@class cull.Sphere: cull.Volume
local Sphere = {}

---Larger by that distance on every side.
---@param distance number
---@param out? cull.Sphere
---@return cull.Sphere
function Sphere:grown(distance, out) end

---@return number x, number y, number z
function Sphere:center() end

---@return number
function Sphere:radius() end

---A sphere around both.
---@param other cull.Volume|cull.Vector
---@param out? cull.Sphere
---@return cull.Sphere
function Sphere:merge(other, out) end

---@class cull.Box: cull.Volume
local Box = {}

---Larger by that distance on every side.
---@param distance number
---@param out? cull.Box
---@return cull.Box
function Box:grown(distance, out) end

---@return number x, number y, number z
function Box:min() end

---@return number x, number y, number z
function Box:max() end

---@return number x, number y, number z
function Box:center() end

---@return number x, number y, number z
function Box:size() end

---@param out? table
---@return number[][] corners Eight of `{x, y, z}`.
function Box:corners(out) end

---A box around both.
---@param other cull.Volume|cull.Vector
---@param out? cull.Box
---@return cull.Box
function Box:merge(other, out) end

---@class cull.Obb: cull.Volume
local Obb = {}

---Larger by that distance on every side.
---@param distance number
---@param out? cull.Obb
---@return cull.Obb
function Obb:grown(distance, out) end

---@return number x, number y, number z
function Obb:center() end

---@param out? table
---@return number[][] corners Eight of `{x, y, z}`.
function Obb:corners(out) end

---@class cull.Cone: cull.Volume
local Cone = {}

---@return number x, number y, number z
function Cone:apex() end

---@return number x, number y, number z
function Cone:axis() end

---@return number radians
function Cone:half_angle() end

---@return number
function Cone:range() end

---As a volume, the half-space that its normal points into.
---@class cull.Plane: cull.Volume
local Plane = {}

---Positive on the normal's side.
---@param point cull.Vector
---@return number
---@overload fun(self: cull.Plane, x: number, y: number, z: number): number
function Plane:distance(point) end

---@return number x, number y, number z
function Plane:normal() end

---@return number d
function Plane:offset() end

---@class cull.Frustum: cull.Volume
local Frustum = {}

---@param out? table
---@return number[][] planes Each `{a, b, c, d}`, with a unit normal that points inwards.
function Frustum:planes(out) end

---@param out? table
---@return number[][] corners
function Frustum:corners(out) end

---@param reach? number The length given to an endless edge. Default 1000.
---@param out? table
---@return number[][] edges Each `{x0, y0, z0, x1, y1, z1}`.
function Frustum:edges(reach, out) end

---@param out? cull.Cone
---@return cull.Cone
function Frustum:bounding_cone(out) end

---The same frustum in an object's own space.
---@param model cull.Matrix
---@param layout? cull.Layout
---@param out? cull.Frustum
---@return cull.Frustum
function Frustum:to_local(model, layout, out) end

---What is seen through a convex polygon; nil if nothing is.
---@param points cull.Points
---@param out? cull.Frustum
---@return cull.Frustum?
function Frustum:portal(points, out) end

---All that can cast a shadow into the frustum.
---@param light_direction cull.Vector The way the light travels.
---@param out? cull.Frustum
---@return cull.Frustum
---@overload fun(self: cull.Frustum, x: number, y: number, z: number, out?: cull.Frustum): cull.Frustum
function Frustum:shadow_casters(light_direction, out) end

---The ray through a point of the screen, 0..1 from the top left.
---@param x number
---@param y number
---@return number x, number y, number z, number dx, number dy, number dz
function Frustum:ray(x, y) end

---Where a point lands on the screen, 0..1 from the top left, and its depth. Nil at or behind a perspective eye.
---@param point cull.Vector
---@return number? x, number? y, number? depth
---@overload fun(self: cull.Frustum, x: number, y: number, z: number): number?, number?, number?
function Frustum:project(point) end

---The rectangle on the screen around the part of a shape that is in view; nil if none is.
---@param shape cull.Box|cull.Obb|cull.Sphere|cull.Vector
---@return number? x0, number? y0, number? x1, number? y1
function Frustum:screen_rect(shape) end

---@class cull.CameraOptions
---@field fov? number The whole vertical angle, in radians.
---@field height? number In place of `fov`, for an orthographic camera.
---@field aspect? number
---@field near? number
---@field far? number May be math.huge.
---@field position? cull.Vector
---@field target? cull.Vector
---@field up? cull.Vector
---@field margin? number Moves every plane outwards.

---@class cull.Camera: cull.Frustum
local Camera = {}

---Changes only the keys given.
---@param options cull.CameraOptions
---@return cull.Camera self
function Camera:set(options) end

---@param eye cull.Vector
---@param target cull.Vector
---@param up? cull.Vector
---@return cull.Camera self
---@overload fun(self: cull.Camera, ...: number|cull.Vector): cull.Camera
function Camera:look_at(eye, target, up) end

---Sets the aspect from a window's size.
---@param width number
---@param height number
---@return cull.Camera self
function Camera:resize(width, height) end

---@param layout? cull.Layout
---@param out? table
---@return number[] matrix
function Camera:view(layout, out) end

---@param layout? cull.Layout
---@param out? table
---@return number[] matrix
function Camera:projection(layout, out) end

---@return number x, number y, number z
function Camera:position() end

---@return number x, number y, number z
function Camera:direction() end

---The view between two depths.
---@param near number
---@param far number
---@param out? cull.Frustum
---@return cull.Frustum
function Camera:slice(near, far, out) end

---A part of the screen, 0..1 from the top left.
---@param x0 number
---@param y0 number
---@param x1 number
---@param y1 number
---@param out? cull.Frustum
---@return cull.Frustum
function Camera:region(x0, y0, x1, y1, out) end

---@class cull.Stats
---@field nodes? integer
---@field blocks? integer
---@field items? integer
---@field plane_tests? integer
---@field occluded? integer
---@field polygons? integer
---@field stages? {name: string, tested: integer, outside: integer, inside: integer}[]

---@class cull.QueryOptions
---@field layers? integer A 32-bit mask. Default: all.
---@field max_distance? number From the eye to an item's nearest point.
---@field min_size? number The bounding sphere's diameter, as a share of the screen's height.
---@field sort? "near"|"far"
---@field strategy? cull.Strategy
---@field occlusion? cull.Occlusion|false
---@field stats? cull.Stats A table to fill.

---An index or a 2D world.
---@class cull.Container: cull.Object
---@operator len: integer
local Container = {}

---@param item any
---@return boolean was_there
function Container:remove(item) end

function Container:clear() end

---@param item any
---@return boolean
function Container:has(item) end

---@param item any
---@return integer?
function Container:layers(item) end

---@param item any
---@param layers integer
function Container:set_layers(item, layers) end

---Moves each item to the position in its own fields, as `move` or a 2D world's `update` does.
---@param items any[]
---@param x_key? string|integer Default: "x".
---@param y_key? string|integer Default: "y".
---@param z_key? string|integer Default: "z". A 2D world takes none.
function Container:sync(items, x_key, y_key, z_key) end

---@param out? cull.Out
---@return any[] out, integer count
function Container:items(out) end

---@return integer bytes
function Container:memory() end

---Hands the traversal to a function. Its box is reused; clone it to keep it.
---@param visit fun(box: cull.Box, depth: integer, count: integer): "skip"|"accept"|"descend"
---@param out? cull.Out
---@return any[] out, integer count
function Container:walk(visit, out) end

---@class cull.BulkOptions
---@field first? integer Default 1.
---@field count? integer Default: as many as the data holds.
---@field stride? integer Bytes from one record to the next.
---@field offset? integer Bytes before the first record.
---@field layers? integer Not for `set_positions`.
---@field layout? cull.Layout For `place_all`.

---A list, quadtree or octree.
---@class cull.Index: cull.Container
local Index = {}

---@param item any
---@param shape cull.Volume|cull.Vector
---@param layers? integer Default 1.
---@overload fun(self: cull.Index, item: any, x: number, y: number, z: number, layers?: integer)
function Index:add(item, shape, layers) end

---@param item any
---@param shape cull.Volume|cull.Vector
---@param layers? integer Default: as they are.
---@overload fun(self: cull.Index, item: any, x: number, y: number, z: number, layers?: integer)
function Index:update(item, shape, layers) end

---Adds or updates a model, from its local bounds and its matrix.
---@param item any
---@param shape cull.Volume|cull.Mesh
---@param matrix cull.Matrix
---@param layout? cull.Layout
---@param layers? integer
function Index:place(item, shape, matrix, layout, layers) end

---The same for a run of integer items that share a shape, from 16 numbers each.
---@param shape cull.Volume|cull.Mesh
---@param matrices cull.Data
---@param options? cull.BulkOptions
function Index:place_all(shape, matrices, options) end

---Places the centre and keeps the size.
---@param item any
---@param position cull.Vector
---@overload fun(self: cull.Index, item: any, x: number, y: number, z: number)
function Index:move(item, position) end

---@param item any
---@param out? cull.Box|cull.Sphere|cull.Obb
---@return cull.Box|cull.Sphere|cull.Obb|nil
function Index:shape(item, out) end

---Adds or updates the items `first, first + 1, ...` from min x, y, z and max x, y, z.
---@param data cull.Data
---@param first? integer|cull.BulkOptions Default 1.
function Index:set_boxes(data, first) end

---The same from x, y, z and a radius.
---@param data cull.Data
---@param first? integer|cull.BulkOptions
function Index:set_spheres(data, first) end

---Moves the items `first, first + 1, ...` to x, y, z.
---@param data cull.Data
---@param first? integer|cull.BulkOptions
function Index:set_positions(data, first) end

---The items that touch the volume, or any of a list of volumes.
---@param volume cull.Query
---@param out? table
---@param options? cull.QueryOptions
---@return any[] out, integer count
---@overload fun(self, volume: cull.Query, out: cull.Buffer, options?: cull.QueryOptions): cull.Buffer, integer
function Index:query(volume, out, options) end

---A query whose items are shared out among bands, by distance or by size on screen.
---@param camera cull.Query
---@param distances number[]|cull.Lods Where each band ends.
---@param outs? cull.Out[] One for each band, and perhaps one more for what is farther.
---@param options? cull.QueryOptions
---@return cull.Out[] outs, integer count
function Index:query_lods(camera, distances, outs, options) end

---@class cull.Hit
---@field x number
---@field y number
---@field z number
---@field nx number The unit normal that faces the ray.
---@field ny number
---@field nz number
---@field triangle? integer From 1, for a mesh.

---The nearest item that the ray hits.
---@param origin cull.Vector
---@param direction cull.Vector
---@param max_distance? number
---@param layers? integer
---@param hit? cull.Hit|{} Filled if something is hit.
---@return any item, number? distance
---@overload fun(self: cull.Index, ...: number|cull.Vector|cull.Hit|nil): any, number?
function Index:raycast(origin, direction, max_distance, layers, hit) end

---The item whose stored shape is nearest.
---@param point cull.Vector
---@param max_distance? number
---@param layers? integer
---@return any item, number? distance
---@overload fun(self: cull.Index, ...: number|nil): any, number?
function Index:nearest(point, max_distance, layers) end

---All the items that the ray hits, nearest first.
---@param origin cull.Vector
---@param direction cull.Vector
---@param max_distance? number
---@param layers? integer
---@param out? cull.Out
---@return any[] out, integer count
---@overload fun(self: cull.Index, ...: number|cull.Vector|cull.Out|nil): any[], integer
function Index:raycast_all(origin, direction, max_distance, layers, out) end

---The nearest item that the view shows at a point of its screen, 0..1 from the top left.
---@param view cull.Frustum
---@param x number
---@param y number
---@param options? {layers?: integer, hit?: cull.Hit|{}}
---@return any item, number? distance
function Index:pick(view, x, y, options) end

---Sprites, by their top left corners. Results come in drawing order.
---@class cull.World: cull.Container
local World = {}

---@param item any
---@param x number
---@param y number
---@param w number
---@param h number
---@param layers? integer
function World:add(item, x, y, w, h, layers) end

---Moves the corner. The sprite keeps its place in the order.
---@param item any
---@param x number
---@param y number
---@param w? number
---@param h? number
---@param layers? integer
function World:update(item, x, y, w, h, layers) end

---Adds or updates a `w` by `h` picture that is drawn with these arguments of love.graphics.draw.
---@param item any
---@param w number
---@param h number
---@param x number
---@param y number
---@param r? number
---@param sx? number
---@param sy? number
---@param ox? number
---@param oy? number
---@param kx? number
---@param ky? number
---@overload fun(self: cull.World, item: any, w: number, h: number, transform: cull.Matrix)
function World:place(item, w, h, x, y, r, sx, sy, ox, oy, kx, ky) end

---@param item any
---@param depth number Lower comes first. It is 0 to begin with.
function World:set_depth(item, depth) end

---@param item any
---@return number?
function World:depth(item) end

---Adds or updates the items `first, first + 1, ...` from x, y, w and h.
---@param data cull.Data
---@param first? integer|cull.BulkOptions
function World:set_rects(data, first) end

---@param item any
---@return number? x, number? y, number? w, number? h
function World:rect(item) end

---@param view cull.Query|cull.Sight
---@param out? cull.Out
---@param options? {layers?: integer}
---@return any[] out, integer count
function World:query(view, out, options) end

---@param x number
---@param y number
---@param w number
---@param h number
---@param out? cull.Out
---@param options? {layers?: integer}
---@return any[] out, integer count
function World:query_rect(x, y, w, h, out, options) end

---@param x number
---@param y number
---@param out? cull.Out
---@param options? {layers?: integer}
---@return any[] out, integer count
function World:query_point(x, y, out, options) end

---@param x number
---@param y number
---@param radius number
---@param out? cull.Out
---@param options? {layers?: integer}
---@return any[] out, integer count
function World:query_circle(x, y, radius, out, options) end

---Nearest to the start first.
---@param x0 number
---@param y0 number
---@param x1 number
---@param y1 number
---@param out? cull.Out
---@param options? {layers?: integer}
---@return any[] out, integer count
function World:query_segment(x0, y0, x1, y1, out, options) end

---Under `order = "y"`, sorts the sprite by its own y plus `dy`, and not by its bottom edge. Nil undoes it.
---@param item any
---@param dy? number
function World:set_pivot(item, dy) end

---The nearest sprite that the ray hits.
---@param x number
---@param y number
---@param dx number
---@param dy number
---@param max_distance? number
---@param layers? integer
---@param hit? {x: number, y: number, nx: number, ny: number}|{} Filled if something is hit.
---@return any item, number? distance
function World:raycast(x, y, dx, dy, max_distance, layers, hit) end

---@param x number
---@param y number
---@param max_distance? number
---@param layers? integer
---@return any item, number? distance
function World:nearest(x, y, max_distance, layers) end

---What blocks sight in 2D. Each `place` adds or updates.
---@class cull.Walls: cull.Object
---@operator len: integer
local Walls = {}

---@alias cull.FlatPoints number[]|number[][]|{x: number, y: number}[]

---A solid rectangle or polygon.
---@param key any
---@param x number
---@param y number
---@param w number
---@param h number
---@overload fun(self: cull.Walls, key: any, points: cull.FlatPoints, transform?: cull.Matrix)
function Walls:place(key, x, y, w, h) end

---An open line, which blocks from both sides.
---@param key any
---@param points cull.FlatPoints
---@param transform? cull.Matrix
function Walls:place_line(key, points, transform) end

---@class cull.Tiles
---@field cells any[]|any[][] In rows from the top left. 0 and false are empty.
---@field columns? integer
---@field size number|number[]
---@field x? number
---@field y? number

---@param key any
---@param tiles cull.Tiles
function Walls:place_tiles(key, tiles) end

---@param key any
---@return boolean was_there
function Walls:remove(key) end

---@param key any
---@return boolean
function Walls:has(key) end

function Walls:clear() end

---@return integer bytes
function Walls:memory() end

---@class cull.SightOptions
---@field walls? cull.Walls|false
---@field range? number Default: endless.
---@field half_angle? number Default: pi, all round.

---What an eye sees among walls.
---@class cull.Sight: cull.Object
local Sight = {}

---Changes only the keys given.
---@param options cull.SightOptions
---@return cull.Sight self
function Sight:set(options) end

---@param x number
---@param y number
---@param angle? number 0 is +x, and it turns towards +y. It stays as it was when left out.
---@return cull.Sight self
function Sight:look(x, y, angle) end

---@return number x, number y
function Sight:position() end

---Whether a point, or any of a rectangle, is seen.
---@param x number
---@param y number
---@param w? number
---@param h? number
---@return boolean
---@overload fun(self: cull.Sight, rect: cull.Box): boolean
function Sight:intersects(x, y, w, h) end

---The outline of what is seen, as a flat list of x, y.
---@param out? number[]
---@return number[]
function Sight:polygon(out) end

---Triangles, for culling, rays and hiding.
---@class cull.Mesh: cull.Object
---@operator len: integer
local Mesh = {}

---@param out? cull.Box
---@return cull.Box
function Mesh:bounding_box(out) end

---@return integer bytes
function Mesh:memory() end

---Opaque geometry.
---@class cull.Occluder: cull.Object
local Occluder = {}

---@return integer bytes
function Occluder:memory() end

---@class cull.MeshOptions
---@field vertices? cull.Points|cull.Data
---@field stride? integer In bytes, between packed vertices.
---@field offset? integer In bytes, before the first.
---@field indices? integer[]|cull.Vector[]|cull.Data Without it, each three vertices are a triangle.
---@field index_type? "uint16"|"uint32" Of packed indices, which count from 0. Those in a list count from 1.
---@field winding? "ccw"|"cw" Of a front. Default "ccw".
---@field two_sided? boolean

---@class cull.OccluderOptions: cull.MeshOptions
---@field heights? cull.Data In place of `vertices`: a terrain, row by row.
---@field columns? integer
---@field spacing? number Default 1.
---@field step? integer Above 1, the terrain is coarser, and never above the true ground.

---Placed occluders, and their depth buffer.
---@class cull.Occlusion: cull.Object
---@operator len: integer
local Occlusion = {}

---Adds or updates.
---@param key any
---@param occluder cull.Occluder|cull.Mesh
---@param matrix? cull.Matrix
---@param layout? cull.Layout
function Occlusion:place(key, occluder, matrix, layout) end

---@param key any
---@return boolean was_there
function Occlusion:remove(key) end

---@param key any
---@return boolean
function Occlusion:has(key) end

function Occlusion:clear() end

---@return integer bytes
function Occlusion:memory() end

---@return integer width, integer height
function Occlusion:size() end

---Whether the shape is in the view, and surely hidden.
---@param view cull.Frustum
---@param shape cull.Volume|cull.Vector
---@return boolean
function Occlusion:hides(view, shape) end

---For each pixel, in rows from the top left, the depth beyond which all is hidden, or math.huge.
---@param view cull.Frustum
---@param out? table
---@return number[]
function Occlusion:depths(view, out) end

---Integer items, kept on the C side.
---@class cull.Buffer: cull.Object
---@field [integer] integer?
---@operator len: integer
local Buffer = {}

---The items as uint32, for the FFI. Good until the buffer is next filled.
---@return lightuserdata
function Buffer:pointer() end

---Copies each item's record of `stride` bytes; item 1 has the first.
---@param source string|userdata A string or a LÖVE Data.
---@param stride integer
---@param destination userdata A LÖVE Data.
---@return integer count
function Buffer:gather(source, stride, destination) end

---@class cull.Tracker: cull.Object
local Tracker = {}

---What has come into the volume and left it since the last call. Both lists are reused.
---@param index cull.Container
---@param volume cull.Query|cull.Sight
---@param options? cull.QueryOptions
---@return any[] entered, any[] left
function Tracker:update(index, volume, options) end

---Whether the item was in view at the last update.
---@param item any
---@return boolean
function Tracker:has(item) end

---The bands of `query_lods`, for one view.
---@class cull.Lods: cull.Object

---@class cull.LodsOptions
---@field distances? number[] Rising.
---@field sizes? number[] In place of `distances`: falling shares of the screen's height.
---@field hysteresis? number How far past a limit an item keeps its band, as a share of the limit.

---@class cull.Strategy: cull.Object

---@alias cull.Stage
---| "eye_inside"|"bounding_sphere"|"bounding_cone"|"bounding_box"|"sphere"|"radar"
---| "box_corners"|"box_pn"|"frustum_corners"|"exact"
---| fun(box: cull.Box, item: any): "outside"|"inside"|nil

---@class cull.StrategyOptions
---@field [integer] cull.Stage
---@field inherit_inside? boolean Default true.
---@field plane_masks? boolean
---@field plane_coherence? boolean
---@field motion_coherence? boolean

---@class cull.FrustumOptions
---@field matrix? cull.Matrix Projection times view.
---@field projection? cull.Matrix With `view`.
---@field view? cull.Matrix
---@field planes? (number[]|cull.Plane)[] Normals point inwards.
---@field eye? cull.Vector With `planes`, or for an orthographic or 2D view.
---@field transform? cull.Matrix A 2D world-to-screen transform, with `width` and `height`.
---@field x? number Where the viewport is on the screen.
---@field y? number
---@field width? number
---@field height? number
---@field layout? cull.Layout
---@field depth? "-1..1"|"0..1"|"1..0"
---@field format? cull.Format
---@field margin? number

---@class cull.ListOptions
---@field origin? cull.Vector For worlds far from zero.

---@class cull.OctreeOptions: cull.ListOptions
---@field capacity? integer The items that a leaf holds before it splits.
---@field max_depth? integer

---@class cull.QuadtreeOptions: cull.OctreeOptions
---@field axes? "xz"|"xy"|"yz" Default: picked from the data.

---@class cull
---@field _VERSION string The release, as "major.minor.patch".
local cull = {}

---@param center cull.Vector
---@param radius number
---@return cull.Sphere
---@overload fun(x: number, y: number, z: number, radius: number): cull.Sphere
function cull.sphere(center, radius) end

---@param min cull.Vector
---@param max cull.Vector
---@return cull.Box
---@overload fun(...: number|cull.Vector): cull.Box
function cull.box(min, max) end

---A flat box at z = 0, for 2D games.
---@param x number
---@param y number
---@param w number
---@param h number
---@return cull.Box
function cull.rect(x, y, w, h) end

---@param box cull.Box
---@param matrix cull.Matrix
---@param layout? cull.Layout
---@return cull.Obb
function cull.obb(box, matrix, layout) end

---@param apex cull.Vector
---@param axis cull.Vector
---@param half_angle number Up to pi.
---@param range? number From the apex. Default: unlimited.
---@return cull.Cone
---@overload fun(...: number|cull.Vector): cull.Cone
function cull.cone(apex, axis, half_angle, range) end

---Also from `a, b, c, d`, and from three points.
---@param point cull.Vector
---@param normal cull.Vector
---@return cull.Plane
---@overload fun(...: number|cull.Vector): cull.Plane
function cull.plane(point, normal) end

---@param points cull.Points
---@param out? cull.Box
---@return cull.Box
function cull.box_from_points(points, out) end

---@param points number[]|table[] A flat list of x, y, or a 2D vertex table.
---@param out? cull.Box
---@return cull.Box
function cull.rect_from_points(points, out) end

---@param points cull.Points
---@param out? cull.Sphere
---@return cull.Sphere
function cull.sphere_from_points(points, out) end

---@param options? cull.CameraOptions
---@return cull.Camera
function cull.camera(options) end

---@param options cull.FrustumOptions
---@return cull.Frustum
function cull.frustum(options) end

---@param options? cull.ListOptions
---@return cull.Index
function cull.list(options) end

---@param options? cull.QuadtreeOptions
---@return cull.Index
function cull.quadtree(options) end

---@param options? cull.OctreeOptions
---@return cull.Index
function cull.octree(options) end

---@param options? {order?: "added"|"y"|"none", origin?: number[]|{x: number, y: number}}
---@return cull.World
function cull.world2d(options) end

---@return cull.Walls
function cull.walls2d() end

---@param options? cull.SightOptions
---@return cull.Sight
function cull.sight(options) end

---@param source cull.MeshOptions
---@return cull.Mesh
function cull.mesh(source) end

---@param source cull.OccluderOptions|cull.Box|cull.Obb
---@return cull.Occluder
function cull.occluder(source) end

---@param options? {width?: integer, height?: integer} Of the depth buffer. Default 320 by 180.
---@return cull.Occlusion
function cull.occlusion(options) end

---@return cull.Buffer
function cull.buffer() end

---@return cull.Tracker
function cull.tracker() end

---@param options cull.LodsOptions
---@return cull.Lods
function cull.lods(options) end

---@param options cull.StrategyOptions
---@return cull.Strategy
function cull.strategy(options) end

---The vector kernel in use.
---@return cull.Kernel
function cull.kernel() end

---The kernels that this processor can run, best first.
---@return cull.Kernel[]
function cull.kernels() end

return cull
