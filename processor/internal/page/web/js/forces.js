// Arranges circles: all repel by their area, an ellipse holds them in, and springs pull linked ones together.
// Nothing is random, so the same graph gives the same picture.

/** @typedef {{x: number, y: number, r: number, settled: boolean}} Body A settled one resists leaving its place. */
/** @typedef {{a: Body, b: Body, strength: number}} Spring */
/** @typedef {{aspect: number, fill: number, gap: number}} Room The ellipse's shape, the share of it to cover, and the space between circles. */

const goldenAngle = Math.PI * (3 - Math.sqrt(5));
const loyalty = 1.2;

/**
 * The nth of a series of points that cover a disc evenly, a unit or so apart.
 * @param {number} n
 */
export function sunflower(n) {
  const distance = Math.sqrt(n + 0.5);
  return { x: distance * Math.cos(n * goldenAngle), y: distance * Math.sin(n * goldenAngle) };
}

/**
 * Moves the bodies to their places.
 * @param {Body[]} bodies
 * @param {Spring[]} springs
 * @param {Room} room
 */
export function arrange(bodies, springs, { aspect, fill, gap }) {
  // If most is new, all is arranged afresh, and the old places only keep the picture from turning over.
  const area = (/** @type {Body[]} */ some) => some.reduce((sum, body) => sum + body.r ** 2, 0);
  const fresh = area(bodies.filter((body) => body.settled)) < area(bodies) / 3;
  const rounds = fresh ? 300 : 70;
  const points = bodies.map(({ x, y, r, settled }) => ({ x, y, r, mass: (r + gap / 2) ** 2, homeX: x, homeY: y, hold: settled ? loyalty / (fresh ? 8 : 1) : 0, dx: 0, dy: 0 }));
  const pointOf = new Map(bodies.map((body, i) => [body, points[i]]));
  const pulls = springs.flatMap((spring) => {
    const a = pointOf.get(spring.a), b = pointOf.get(spring.b);
    return a && b ? { a, b, force: spring.strength * Math.min(a.mass, b.mass) } : [];
  });
  let squeeze = fresh ? aspect : aspect ** 1.4;
  const longestMove = 0.2 * Math.sqrt(points.reduce((sum, p) => sum + p.mass, 0));

  for (let round = 0; round < rounds; round++) {
    const heat = (fresh ? 0.9 : 0.4) * (1 - round / rounds);
    // Springs make the whole rounder than the ellipse, so that is squeezed until the whole has the shape asked for.
    if (!fresh || round > rounds / 3) squeeze = Math.min(Math.max(squeeze * (aspect / aspectOf(points)) ** 0.08, 0.1), 20);
    // These balance the repulsion when the bodies cover the ellipse evenly.
    const gravityX = (2 * fill) / (squeeze + 1), gravityY = gravityX * squeeze;
    // At first the springs have most of the say, which untangles the graph.
    const say = fresh ? Math.min(1, 0.08 + (2 * round / rounds) ** 3) : 1;
    for (const p of points) {
      p.dx = p.hold * (p.homeX - p.x) - say * gravityX * p.x;
      p.dy = p.hold * (p.homeY - p.y) - say * gravityY * p.y;
    }
    for (let i = 0; i < points.length; i++) {
      for (let a = points[i], j = 0; j < i; j++) {
        const b = points[j], x = a.x - b.x, y = a.y - b.y;
        const push = say / Math.max(x * x + y * y, say * (a.mass + b.mass));
        a.dx += x * push * b.mass;
        a.dy += y * push * b.mass;
        b.dx -= x * push * a.mass;
        b.dy -= y * push * a.mass;
      }
    }
    for (const { a, b, force } of pulls) {
      const x = b.x - a.x, y = b.y - a.y;
      const pull = force * Math.max(0, 1 - (say * (a.r + b.r + gap)) / Math.sqrt(x * x + y * y));
      a.dx += (x * pull) / a.mass;
      a.dy += (y * pull) / a.mass;
      b.dx -= (x * pull) / b.mass;
      b.dy -= (y * pull) / b.mass;
    }
    for (const p of points) {
      const step = heat * Math.min(1, longestMove / Math.hypot(p.dx, p.dy));
      p.x += p.dx * step;
      p.y += p.dy * step;
    }
    // At first circles may pass through each other, or they could not sort themselves.
    if (!fresh || round > rounds / 2) separate(points, gap);
  }
  for (let round = 0; round < 12; round++) separate(points, gap);
  bodies.forEach((body, i) => Object.assign(body, { x: points[i].x, y: points[i].y, settled: true }));
}

/** @param {{x: number, y: number, r: number}[]} points */
function aspectOf(points) {
  const extent = (/** @type {"x" | "y"} */ axis) => Math.max(...points.map((p) => p[axis] + p.r)) - Math.min(...points.map((p) => p[axis] - p.r));
  return extent("x") / extent("y");
}

/**
 * @param {{x: number, y: number, r: number, mass: number}[]} points
 * @param {number} gap
 */
function separate(points, gap) {
  for (let i = 0; i < points.length; i++) {
    for (let a = points[i], j = 0; j < i; j++) {
      const b = points[j], x = a.x - b.x || 1e-6, y = a.y - b.y, least = a.r + b.r + gap;
      if (x * x + y * y >= least * least) continue;
      const push = (least / Math.sqrt(x * x + y * y) - 1) / (a.mass + b.mass);
      a.x += x * push * b.mass;
      a.y += y * push * b.mass;
      b.x -= x * push * a.mass;
      b.y -= y * push * a.mass;
    }
  }
}
