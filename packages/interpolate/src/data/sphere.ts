const radiansPerDegree = Math.PI / 180;

/** On a sphere of this radius, a short distance is its angle in degrees. */
export const sphereRadius = 180 / Math.PI;

/** The point at a longitude and latitude, differentiated so many times along each. */
export function spherePoint(longitude: number, latitude: number, east = 0, north = 0): number[] {
  const wave = (degrees: number, order: number): [number, number] => {
    const angle = (degrees - 360 * Math.round(degrees / 360)) * radiansPerDegree;
    let [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    for (let k = 0; k < order; k++) [cos, sin] = [-sin * radiansPerDegree, cos * radiansPerDegree];
    return [cos, sin];
  };
  const [[x, y], [across, z]] = [wave(longitude, east), wave(latitude, north)];
  return [sphereRadius * across * x, sphereRadius * across * y, east > 0 ? 0 : sphereRadius * z];
}

/** The nearest point of the sphere. */
export function ontoSphere(point: readonly number[]): number[] {
  const length = Math.hypot(...point);
  return length > 0 ? point.map((x) => (x * sphereRadius) / length) : [sphereRadius, 0, 0];
}

/** Two orthogonal unit rows in the tangent plane at a point of the sphere. */
export function tangentAxes([x, y, z]: readonly number[]): number[] {
  const across = Math.hypot(x, y);
  const [cos, sin] = across > 0 ? [x / across, y / across] : [1, 0];
  return [-sin, cos, 0, (-z * cos) / sphereRadius, (-z * sin) / sphereRadius, across / sphereRadius];
}
