import { invalid, type Domain } from "@rbf/core";

/** From degrees to metres east and north of a centre. */
export type Projection = (longitude: number, latitude: number) => [number, number];

// The WGS 84 ellipsoid.
const equatorialRadius = 6378137;
const squaredEccentricity = 0.00669437999014;

/** An equal-area view from above the centre. At a distance d, lengths are off by d²/8R²: 0.1% at 570 km. */
export function projectionAbout(centreLongitude: number, centreLatitude: number): Projection {
  const radians = Math.PI / 180;
  const place = (east: number, latitude: number): number[] => {
    const sin = Math.sin(latitude * radians);
    const radius = equatorialRadius / Math.sqrt(1 - squaredEccentricity * sin * sin);
    const ring = radius * Math.cos(latitude * radians);
    return [ring * Math.cos(east * radians), ring * Math.sin(east * radians), radius * (1 - squaredEccentricity) * sin];
  };
  const centre = place(0, centreLatitude);
  return (longitude, latitude) => {
    const [x, y, z] = place(longitude - centreLongitude, latitude);
    const [east, north] = [
      y,
      (z - centre[2]) * Math.cos(centreLatitude * radians) - (x - centre[0]) * Math.sin(centreLatitude * radians),
    ];
    // Stretching by 1 + d²/8R² keeps areas true, and shares the error between the two directions.
    const stretch = 1 + (east * east + north * north) / (8 * equatorialRadius ** 2);
    return [stretch * east, stretch * north];
  };
}

/** The projection of a domain that was read in longitude and latitude. */
export function projectionOf(domain: Domain): Projection | undefined {
  return (domain as { projection?: Projection }).projection;
}

export const withProjection = (domain: Domain, projection: Projection | undefined): Domain =>
  projection ? Object.assign(domain, { projection }) : domain;

/** A combination is in the metres of its one projected member. */
export function carryProjection(members: readonly Domain[], combined: Domain): Domain {
  const projections = new Set(members.flatMap((member) => projectionOf(member) ?? []));
  if (projections.size > 1) {
    throw invalid("Two outlines in longitude and latitude would be projected about different centres.", {
      remedy: "Put their polygons in one file.",
    });
  }
  return withProjection(combined, [...projections][0]);
}
