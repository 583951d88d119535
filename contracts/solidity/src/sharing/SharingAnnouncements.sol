// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {SlotClock} from "../SlotClock.sol";
import {PRICE_LIMIT, abs} from "../Units.sol";
import {IRegistry, Rate} from "../registry/IRegistry.sol";
import {Point, Timeline} from "../registry/Timeline.sol";
import {PAGE_MEMBERS} from "./ClaimPage.sol";
import {ISharing, SharingPrice} from "./ISharing.sol";

/// @notice The price and the shares over time. Neither can raise a bill, so they need no notice.
abstract contract SharingAnnouncements is ISharing, SlotClock {
    using Timeline for Point[];

    /// A stored price has this bit above its 64, unless it is the mid price.
    uint224 private constant IS_FIXED = 1 << 64;
    /// A share is stored with its lowest bit flipped, so that one which was never set reads 1.
    uint32 private constant DEFAULT_SHARE = 1;
    uint256 private constant SHARE_BITS = 32;

    IRegistry internal immutable REGISTRY;

    Point[] private _prices;
    mapping(uint256 page => Point[]) private _shares;

    modifier announces(uint32 fromSlot) {
        require(msg.sender == REGISTRY.operator(), NotAllowed());
        require(fromSlot >= openSlot(), NoticeTooShort(openSlot()));
        _;
    }

    constructor(IRegistry registry) SlotClock(registry.schedule()) {
        REGISTRY = registry;
        _prices.publish(0, 0);
    }

    function publishPrice(SharingPrice calldata price) external announces(price.fromSlot) {
        require(abs(price.price) <= PRICE_LIMIT, OutOfRange());
        _prices.publish(price.fromSlot, price.atMid ? 0 : IS_FIXED | uint64(price.price));
        emit PricePublished(price);
    }

    function publishShares(uint32 fromSlot, uint32 first, uint32[] calldata shares) external announces(fromSlot) {
        require(first % PAGE_MEMBERS == 0, OutOfRange());
        for (uint256 start; start < shares.length; start += PAGE_MEMBERS) {
            uint224 page;
            for (uint256 i; i < PAGE_MEMBERS && start + i < shares.length; ++i) {
                page |= uint224(shares[start + i] ^ DEFAULT_SHARE) << uint8(i * SHARE_BITS);
            }
            Point[] storage points = _shares[(first + start) / PAGE_MEMBERS];
            if (points.length == 0 && fromSlot > 0) points.publish(0, 0);
            points.publish(fromSlot, page);
        }
        emit SharesPublished(fromSlot, first, shares);
    }

    function priceIn(uint32 slot) public view returns (int64) {
        uint224 stored = _prices.valueIn(slot);
        if (stored & IS_FIXED != 0) return int64(uint64(stored));
        (Rate memory rate,) = REGISTRY.rateIn(0, slot);
        return (rate.importPrice + rate.exportPrice) >> 1;
    }

    /// @notice The shares of a member's seven, for `_shareIn`.
    function _sharePage(uint256 participant, uint32 slot) internal view returns (uint224) {
        Point[] storage points = _shares[participant / PAGE_MEMBERS];
        return points.length == 0 ? 0 : points.valueIn(slot);
    }

    function _shareIn(uint224 page, uint256 participant) internal pure returns (uint32) {
        unchecked {
            return uint32(page >> (participant % PAGE_MEMBERS * SHARE_BITS)) ^ DEFAULT_SHARE;
        }
    }
}
